package io.evenkeel.bridge.internal.worker;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.message.Instruction;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Instructions and timers for one Storm task. Any thread posts; the executor's thread does the
 * work, between tuples, so that instructions do not wait behind the task's queue of data.
 */
public final class TaskMailbox {
  /** A wake is seldom lost, and repeating it sooner would only add to the load that delays it. */
  private static final long WAKE_AGAIN_MILLIS = 1000;

  private final Runnable wake;
  private final Queue<Letter> letters = new ConcurrentLinkedQueue<>();
  private final Queue<Runnable> chores = new ConcurrentLinkedQueue<>();
  private final Map<Recipient, Consumer<Instruction>> recipients = new HashMap<>();
  private final List<Timer> timers = new ArrayList<>();
  private final AtomicBoolean attended = new AtomicBoolean();

  private volatile @Nullable Runnable doorbell;
  private long delivered;
  private volatile boolean due;
  private volatile long dueMillis;
  private volatile long wokenMillis;

  /** A task's role for one operator. */
  public record Recipient(String operator, boolean sender) {}

  /** Work that is due at a time, by the wall clock. The time may change only during work. */
  public interface Timer {
    long dueMillis();

    void onTime();
  }

  private record Letter(Recipient recipient, Instruction instruction) {}

  TaskMailbox(Runnable wake) {
    this.wake = wake;
  }

  public void register(Recipient recipient, Consumer<Instruction> handler) {
    recipients.put(recipient, handler);
  }

  public void register(Timer timer) {
    timers.add(timer);
  }

  public void every(long periodMillis, Runnable work) {
    register(
        new Timer() {
          private long next = System.currentTimeMillis() + periodMillis;

          @Override
          public long dueMillis() {
            return next;
          }

          @Override
          public void onTime() {
            next = System.currentTimeMillis() + periodMillis;
            work.run();
          }
        });
  }

  /** Gives it a faster way to wake the task. */
  public void install(Runnable bell) {
    doorbell = bell;
  }

  /** Has the executor's thread do this, as soon as it can. */
  public void hand(Runnable chore) {
    chores.add(chore);
    due = true;
    Runnable bell = doorbell;
    if (bell != null) {
      bell.run();
    } else {
      wakeIfIdle(System.currentTimeMillis());
    }
  }

  /** Says whether the executor is in the task's code, where it will see its mail unaided. */
  public void attend(boolean inside) {
    attended.setOpaque(inside);
  }

  /** Does what is due. With nothing due, this costs one read. */
  public void work() {
    if (!due) {
      return;
    }
    due = false;
    wokenMillis = 0;
    dueMillis = Long.MAX_VALUE;
    deliver(recipient -> true);
    long next = Long.MAX_VALUE;
    for (Timer timer : timers) {
      if (System.currentTimeMillis() >= timer.dueMillis()) {
        timer.onTime();
      }
      next = Math.min(next, timer.dueMillis());
    }
    dueMillis = next;
  }

  /**
   * Does the chores, hands over the waiting instructions of some recipients, and drops the rest.
   */
  public void deliver(Predicate<Recipient> wanted) {
    // Only those that are here now: each may cause the next, and tuples must get their turn.
    for (int left = chores.size(); left > 0; left--) {
      chores.remove().run();
    }
    for (Letter letter = letters.poll(); letter != null; letter = letters.poll()) {
      if (wanted.test(letter.recipient())) {
        delivered++;
        requireNonNull(recipients.get(letter.recipient())).accept(letter.instruction());
      }
    }
  }

  /** A wake has arrived, perhaps with nothing left to do. The next mail needs another. */
  public void onWoken() {
    wokenMillis = 0;
  }

  /** How many instructions it has handed over. For the executor's thread. */
  public long delivered() {
    return delivered;
  }

  void post(Recipient recipient, Instruction instruction) {
    letters.add(new Letter(recipient, instruction));
    due = true;
    wakeIfIdle(System.currentTimeMillis());
  }

  void onClock(long nowMillis) {
    if (nowMillis >= dueMillis) {
      due = true;
    }
    wakeIfIdle(nowMillis);
  }

  private void wakeIfIdle(long nowMillis) {
    if (due && !attended.getOpaque() && Math.abs(nowMillis - wokenMillis) >= WAKE_AGAIN_MILLIS) {
      wokenMillis = nowMillis;
      Objects.requireNonNullElse(doorbell, wake).run();
    }
  }
}
