package io.evenkeel.bridge.internal.worker;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class TaskMailboxTest {
  private final TaskMailbox mailbox = new TaskMailbox();
  private final AtomicInteger runs = new AtomicInteger();

  @Test
  void aRingDuringTheWorkIsNotLost() {
    mailbox.register(
        () -> {
          if (runs.incrementAndGet() == 1) {
            mailbox.ring();
          }
        });

    assertThat(List.of(mailbox.work(), mailbox.work(), mailbox.work()))
        .containsExactly(true, true, false);
    assertThat(runs).hasValue(2);
  }

  @Test
  void aChoreThatCausesTheNextLeavesTuplesTheirTurn() {
    mailbox.hand(this::countAndRepeat);

    mailbox.work();
    assertThat(runs).hasValue(1);
    mailbox.work();
    assertThat(runs).hasValue(2);
  }

  @Test
  void theClockRingsOnlyOnceATimerIsDue() {
    mailbox.every(TimeUnit.MINUTES.toMillis(10), runs::incrementAndGet);
    mailbox.work();

    mailbox.onClock(System.nanoTime());
    assertThat(mailbox.work()).isFalse();
    mailbox.onClock(System.nanoTime() + TimeUnit.MINUTES.toNanos(11));
    assertThat(mailbox.work()).isTrue();
  }

  private void countAndRepeat() {
    runs.incrementAndGet();
    mailbox.hand(this::countAndRepeat);
  }
}
