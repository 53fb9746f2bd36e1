package io.evenkeel.harness.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.LockSupport;
import org.apache.storm.StormTimer;
import org.junit.jupiter.api.Test;

class StormTimersTest {
  @Test
  void aTimerThatIsClosedWhileItRunsNoLongerCountsAsFailed() throws InterruptedException {
    assertThat(failuresOnClosing(() -> {}))
        .singleElement()
        .isInstanceOf(IllegalStateException.class);
    assertThat(failuresOnClosing(StormTimers::forgiveClosing)).isEmpty();
  }

  private static List<Throwable> failuresOnClosing(Runnable first) throws InterruptedException {
    List<Throwable> failures = new CopyOnWriteArrayList<>();
    CountDownLatch running = new CountDownLatch(1);
    try (StormTimer timer = new StormTimer("test", (thread, cause) -> failures.add(cause))) {
      timer.scheduleRecurringMs(
          0,
          1,
          () -> {
            running.countDown();
            while (!Thread.interrupted()) {
              LockSupport.park();
            }
          });
      running.await();
      first.run();
    }
    return failures;
  }
}
