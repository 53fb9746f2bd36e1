package io.evenkeel.protocol.internal.worker;

/** The time, passed in so that a simulation can supply its own. */
public interface TimeSource {
  TimeSource SYSTEM =
      new TimeSource() {
        @Override
        public long millis() {
          return System.currentTimeMillis();
        }

        @Override
        public long nanos() {
          return System.nanoTime();
        }
      };

  /** Wall-clock time. It numbers the intervals, so that workers agree on them unaided. */
  long millis();

  /** For measuring how long something took. */
  long nanos();
}
