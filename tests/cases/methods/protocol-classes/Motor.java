import jarstate.lib.Typestate;

@Typestate("Motor")
class Motor {
  void start() {}

  void turn() {}

  void stop() {}
}
