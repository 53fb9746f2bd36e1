package io.evenkeel.sim.internal.world;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.sim.internal.check.WorkerIncarnation;
import io.evenkeel.sim.internal.engine.VirtualClock;
import io.evenkeel.sim.internal.scenario.CountedEvent;
import io.evenkeel.sim.internal.storm.ExecutorThread;
import io.evenkeel.sim.internal.storm.SimSpoutExecutor;
import io.evenkeel.sim.internal.storm.TreeNode;
import io.evenkeel.sim.internal.storm.TupleTree;
import io.evenkeel.sim.internal.storm.WorkerTransfer;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Mirrors BridgeSpout and PendingAllowance, around a source that offers tuples at the scenario's
 * rate and keeps none for later. With exactly once it replays those that it has taken.
 */
final class SimSpout extends SimExecutor implements SimSpoutExecutor.Spout {
  private static final long TICK_MILLIS = 10;
  private static final long USUAL_PAUSE_MILLIS = 100;
  private static final int TICKS_UNTIL_OVERDUE = 3;
  private static final int TICKS_TO_FADE = 50;

  private final SimSpoutExecutor storm;
  private final WorkerIncarnation life;
  private final Supplier<Key> keys;
  private final @Nullable TopicReader reader;
  private int offered;
  private int extraPending;
  private int ticksDue;
  private boolean lifted;
  private boolean ticking;

  SimSpout(
      SimContext stage,
      WorkerIncarnation life,
      WorkerTransfer worker,
      SplittableRandom random,
      Supplier<Key> keys,
      SimTopic topic) {
    super(stage, random);
    this.storm = new SimSpoutExecutor(worker, this, random.split());
    this.life = life;
    this.keys = keys;
    this.reader =
        stage.setup().exactlyOnce()
            ? new TopicReader(topic, stage, life, storm, random.split())
            : null;
    offerLater();
  }

  @Override
  ExecutorThread storm() {
    return storm;
  }

  @Override
  @Nullable TreeNode newNode(@Nullable TreeNode anchor) {
    return storm.startTree();
  }

  @Override
  void onInstruction() {
    if (!ticking && stage.setup().storm().acking() && stage.setup().storm().maxPending() > 0) {
      ticking = true;
      stage.clock().every(TICK_MILLIS, () -> ticking && life.running(), this::allowPending);
    }
  }

  @Override
  public boolean nextTuple() {
    answerRing();
    SimSender out = requireNonNull(sender);
    if (stopped() || out.allSupplied() || lifted) {
      return false;
    }
    if (reader == null || !reader.replay(out)) {
      if (offered == 0) {
        return false;
      }
      offered--;
      if (reader == null) {
        out.emit(keys.get(), null);
      } else {
        reader.emitNew(keys, out);
      }
    }
    onTupleHandled();
    return true;
  }

  @Override
  public void onTreeEnded(TupleTree tree, boolean acked) {
    if (reader != null) {
      reader.onTreeEnded(tree, acked);
    }
    answerRing();
  }

  private void allowPending() {
    SimSender out = requireNonNull(sender);
    int declared = stage.setup().storm().maxPending();
    int wanted =
        out.pausedMillis() > USUAL_PAUSE_MILLIS
            ? declared
                + Math.min(
                    stage.setup().settings().limits().heldTuples(), out.machine.sentToPaused())
            : 0;
    stage.counts().add(CountedEvent.PENDING_RAISED, extraPending == 0 && wanted > 0 ? 1 : 0);
    extraPending = Math.max(wanted, extraPending - extraPending / TICKS_TO_FADE - 1);
    boolean wasOverdue = ticksDue >= TICKS_UNTIL_OVERDUE;
    ticksDue = rung() ? ticksDue + 1 : 0;
    boolean overdue = ticksDue >= TICKS_UNTIL_OVERDUE;
    lifted = overdue || wasOverdue;
    storm.setMaxPending(overdue ? 0 : declared + extraPending);
    ticking = rung() || lifted || extraPending > 0 || out.machine.paused();
  }

  private void offerLater() {
    int rate = stage.setup().rate();
    VirtualClock clock = stage.clock();
    clock.after(
        1 + random.nextLong(Math.max(1, 2000 / rate - 1)),
        () -> {
          if (life.running() && clock.now() < stage.setup().durationMillis()) {
            requireNonNull(sender).setStalled(offered > 0);
            offered = rate <= 1000 ? 1 : (rate + random.nextInt(1000)) / 1000;
            storm.wakeAt(clock.now());
            offerLater();
          } else {
            offered = 0;
            requireNonNull(sender).setStalled(false);
          }
        });
  }
}
