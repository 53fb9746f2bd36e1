package io.evenkeel.sim.internal.world;

import io.evenkeel.sim.internal.check.ObservedRole;
import io.evenkeel.sim.internal.storm.ExecutorThread;
import io.evenkeel.sim.internal.storm.TreeNode;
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

  private Supplier<Long> inputMillis = () -> 0L;
  private boolean rung;

  SimExecutor(SimContext stage, SplittableRandom random) {
    this.stage = stage;
    this.random = random;
  }

  abstract ExecutorThread storm();

  /** The place in a tree for a tuple that is about to be emitted, if it gets one. */
  abstract @Nullable TreeNode newNode(@Nullable TreeNode anchor);

  /** Its sender has had an instruction. */
  void onInstruction() {}

  final boolean rung() {
    return rung;
  }

  final void ring() {
    rung = true;
    storm()
        .wakeAt(
            stage.clock().now()
                + random.nextLong(
                    Math.min(MAX_WAKE_MILLIS, stage.setup().storm().latencyMillis())));
  }

  /** From now on, asks how much longer each tuple takes. */
  final void slowDown(Supplier<Long> millis) {
    Supplier<Long> before = inputMillis;
    inputMillis = () -> before.get() + millis.get();
  }

  final Stream<ObservedRole> partiesOf(SimOperator operator) {
    return Stream.concat(
        Stream.ofNullable(sender).filter(one -> one.operator == operator).map(one -> one.party),
        Stream.ofNullable(task).filter(one -> one.operator == operator).map(one -> one.party));
  }

  /** Does the sender's part, and returns whether the mailbox had been rung. */
  final boolean answerRing() {
    boolean any = rung;
    rung = false;
    if (any && sender != null) {
      sender.advance();
    }
    return any;
  }

  final boolean stopped() {
    return sender != null && sender.stopped();
  }

  final void onTupleHandled() {
    storm().spend(1000 * inputMillis.get());
  }
}
