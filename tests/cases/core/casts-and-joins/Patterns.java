// needs-java: 17
class Patterns {
  static void joinsTwoSubclasses(boolean film) {
    Player player = film ? new VideoPlayer() : new Radio();
    player.play();
    if (player instanceof VideoPlayer video) {
      video.snapshot();
    } else if (player instanceof Radio) {
      ((Radio) player).seek();
    }
    player.stop();
  }

  static void joinsAndShrinksAWindow(boolean film) {
    Player player = film ? new VideoPlayer() : new Radio();
    player.play();
    if (player instanceof VideoPlayer video) {
      video.shrink(); // expect: illegal-call
    }
    player.stop();
  }

  static void stopsThroughThePatternVariable(boolean film) {
    Player player = film ? new VideoPlayer() : new Radio();
    player.play();
    if (player instanceof Radio radio) {
      radio.stop();
    }
    player.stop(); // expect: illegal-call
  }
}
