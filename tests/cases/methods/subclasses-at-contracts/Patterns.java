// needs-java: 17
import jarstate.lib.Requires;

class Patterns {
  static void lastShotAssumesWide(@Requires("Ready") Camera camera) {
    if (camera instanceof ZoomCamera zoom) {
      zoom.panorama(); // expect: illegal-call
    }
    camera.shoot();
    camera.cap();
  }
}
