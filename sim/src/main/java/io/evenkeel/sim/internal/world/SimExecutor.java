package io.evenkeel.sim.internal.world;

import io.evenkeel.sim.internal.check.ObservedRole;
import io.evenkeel.sim.internal.check.SimTuple;
import io.evenkeel.sim.internal.storm.StormExecutor;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the bridge adds to any executor: a mailbox, which is worked only when Storm calls. */
abstract class SimExecutor {
  private static final int MAX_WAKE_MILLIS = 6;

  @Nullable SimSender sender;
  @Nullable SimTask task;
  final SimContext stage;
  final SplittableRandom random;

  private final Queue<Runnable> mail = new ArrayDeque<>();
  private Supplier<Long> inputMillis = () -> 0L;
  private boolean stalled;
  private boolean instructed;

  SimExecutor(SimContext stage, SplittableRandom random) {
    this.stage = stage;
    this.random = random;
  }

  abstract StormExecutor storm();

  /** The tuple is about to go to Storm. */
  void onSending(SimTuple tuple) {}

  boolean hasInput() {
    return !storm().drained();
  }

  final void post(Runnable work) {
    mail.add(work);
    storm().wakeAt(stage.clock().now() + random.nextInt(MAX_WAKE_MILLIS));
  }

  final void postInstruction(Runnable work) {
    post(
        () -> {
          instructed = true;
          work.run();
        });
  }

  /** From now on, asks how much longer each input takes. */
  final void slowDown(Supplier<Long> millis) {
    Supplier<Long> before = inputMillis;
    inputMillis = () -> before.get() + millis.get();
  }

  final Stream<ObservedRole> partiesOf(SimOperator operator) {
    return Stream.concat(
        Stream.ofNullable(sender).filter(one -> one.operator == operator).map(one -> one.party),
        Stream.ofNullable(task).filter(one -> one.operator == operator).map(one -> one.party));
  }

  /** Returns whether there was an instruction among it. */
  final boolean workMail() {
    instructed = false;
    for (Runnable work = mail.poll(); work != null; work = mail.poll()) {
      work.run();
    }
    return instructed;
  }

  final void onInputHandled() {
    setStalled(false);
    storm().spend(1000 * inputMillis.get());
  }

  final boolean saturated() {
    boolean sending = sender != null && sender.saturated();
    return (task != null && task.saturated()) || sending;
  }

  final void setStalled(boolean now) {
    if (now || stalled) {
      stalled = now;
      if (sender != null) {
        tellStalled(sender.operator, sender.party);
      }
      if (task != null) {
        tellStalled(task.operator, task.party);
      }
    }
  }

  private void tellStalled(SimOperator operator, ObservedRole party) {
    operator.oracle.tell(invariant -> invariant.onStalled(party, stalled));
  }
}
