package io.evenkeel.sim.internal.world;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.sim.internal.check.ObservedRole;
import io.evenkeel.sim.internal.check.WorkerIncarnation;
import io.evenkeel.sim.internal.engine.VirtualClock;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.Queue;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One Storm executor: a spout, a task, or a task that sends on to the next operator. As in the
 * bridge, it works its mail and its timer between inputs, and takes no input while it is saturated.
 */
final class SimExecutor {
  private static final int MAX_WAKE_MILLIS = 6;

  @Nullable SimSender sender;
  @Nullable SimTask task;
  private final SimContext stage;
  private final VirtualClock clock;
  private final WorkerIncarnation life;
  private final SplittableRandom random;
  private final Queue<Runnable> mail = new ArrayDeque<>();
  private final Queue<Runnable> inputs = new ArrayDeque<>();
  private final Set<Long> alarms = new HashSet<>();
  private Supplier<Long> inputMillis = () -> 0L;
  private int onTheWay;
  private long busyUntil;

  SimExecutor(SimContext stage, WorkerIncarnation life, SplittableRandom random) {
    this.stage = stage;
    this.clock = stage.clock();
    this.life = life;
    this.random = random;
  }

  /** Emits until the scenario's time is up. A spout that cannot is not asked, as in Storm. */
  void startSpout(Supplier<Key> keys) {
    clock.after(
        1 + random.nextLong(Math.max(1, 2000 / stage.setup().rate() - 1)),
        () -> {
          if (life.running() && clock.now() < stage.setup().durationMillis()) {
            if (inputs.isEmpty()) {
              inputs.add(() -> requireNonNull(sender).emit(keys.get()));
            }
            work();
            startSpout(keys);
          }
        });
  }

  void post(Runnable work) {
    mail.add(work);
    wakeAt(clock.now() + random.nextInt(MAX_WAKE_MILLIS));
  }

  void expect(long arrival, Runnable input) {
    onTheWay++;
    clock.at(
        arrival,
        () -> {
          onTheWay--;
          inputs.add(input);
          work();
        });
  }

  /** From now on, asks how long each input takes. */
  void slowDown(Supplier<Long> millis) {
    Supplier<Long> before = inputMillis;
    inputMillis = () -> before.get() + millis.get();
  }

  SplittableRandom split() {
    return random.split();
  }

  boolean hasInput() {
    return onTheWay > 0 || !inputs.isEmpty();
  }

  Stream<ObservedRole> partiesOf(SimOperator operator) {
    return Stream.concat(
        Stream.ofNullable(sender).filter(one -> one.operator == operator).map(one -> one.party),
        Stream.ofNullable(task).filter(one -> one.operator == operator).map(one -> one.party));
  }

  private void work() {
    while (life.running() && clock.now() >= busyUntil) {
      for (Runnable work = mail.poll(); work != null; work = mail.poll()) {
        work.run();
      }
      if (task != null) {
        task.onTime().ifPresent(this::wakeAt);
      }
      if (saturated() || inputs.isEmpty()) {
        return;
      }
      inputs.remove().run();
      long millis = inputMillis.get();
      if (millis > 0) {
        busyUntil = clock.now() + millis;
        wakeAt(busyUntil);
      }
    }
  }

  private boolean saturated() {
    boolean sending = sender != null && sender.saturated();
    return (task != null && task.saturated()) || sending;
  }

  private void wakeAt(long time) {
    if (alarms.add(time)) {
      clock.at(
          time,
          () -> {
            alarms.remove(time);
            work();
          });
    }
  }
}
