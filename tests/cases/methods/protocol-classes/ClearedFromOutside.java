import jarstate.lib.Typestate;

@Typestate("Tool")
class ClearedFromOutside { // expect-in-file: null-dereference|unproven
  String job;

  void begin() {
    job = "drill";
  }

  void work() {
    System.out.println(job.length());
  }

  void finish() {}
}

class Cleaner {
  static void clearsTheJob() {
    ClearedFromOutside tool = new ClearedFromOutside();
    tool.begin();
    tool.job = null;
    tool.work();
    tool.finish();
  }
}
