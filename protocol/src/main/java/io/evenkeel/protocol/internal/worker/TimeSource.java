package io.evenkeel.protocol.internal.worker;

import java.util.concurrent.TimeUnit;

/** The time, passed in so that a simulation can supply its own. */
public interface TimeSource {
  TimeSource SYSTEM =
      new TimeSource() {
        private final long origin = System.nanoTime();

        @Override
        public long millis() {
          return System.currentTimeMillis();
        }

        @Override
        public long nanos() {
          return System.nanoTime() - origin;
        }
      };

  /** Wall-clock time. It numbers the intervals, so that workers agree on them unaided. */
  long millis();

  /** For measuring how long something took. */
  long nanos();

  /** For retries and timeouts, which a step of the wall clock must not disturb. */
  default long steadyMillis() {
    return TimeUnit.NANOSECONDS.toMillis(nanos());
  }
}
