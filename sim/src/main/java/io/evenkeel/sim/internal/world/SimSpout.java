package io.evenkeel.sim.internal.world;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.sim.internal.check.SimTuple;
import io.evenkeel.sim.internal.check.WorkerIncarnation;
import io.evenkeel.sim.internal.engine.VirtualClock;
import io.evenkeel.sim.internal.storm.SimSpoutExecutor;
import io.evenkeel.sim.internal.storm.StormExecutor;
import io.evenkeel.sim.internal.storm.WorkerTransfer;
import java.util.SplittableRandom;
import java.util.function.Supplier;

/**
 * Mirrors BridgeSpout, around a source that offers tuples at the scenario's rate and keeps none for
 * later.
 */
final class SimSpout extends SimExecutor implements SimSpoutExecutor.Spout {
  private final SimSpoutExecutor storm;
  private final WorkerIncarnation life;
  private final Supplier<Key> keys;
  private int offered;

  SimSpout(
      SimContext stage,
      WorkerIncarnation life,
      WorkerTransfer worker,
      SplittableRandom random,
      Supplier<Key> keys) {
    super(stage, random);
    this.storm = new SimSpoutExecutor(worker, this, random.split());
    this.life = life;
    this.keys = keys;
    offerLater();
  }

  @Override
  StormExecutor storm() {
    return storm;
  }

  /** Storm learns of a held tuple only now, so it cannot have timed out. */
  @Override
  void onSending(SimTuple tuple) {
    tuple.setNode(storm.startTree());
  }

  @Override
  public boolean nextTuple() {
    SimSender out = requireNonNull(sender);
    workMail();
    int held = out.machine.heldCount();
    boolean refuses = saturated() || (held > 0 && storm.atMaxPending(held));
    setStalled(refuses && offered > 0);
    if (refuses || offered == 0) {
      return false;
    }
    offered--;
    out.emit(keys.get(), null);
    onInputHandled();
    return true;
  }

  @Override
  public void onTreeEnded() {
    workMail();
  }

  private void offerLater() {
    int rate = stage.setup().rate();
    VirtualClock clock = stage.clock();
    clock.after(
        1 + random.nextLong(Math.max(1, 2000 / rate - 1)),
        () -> {
          if (life.running() && clock.now() < stage.setup().durationMillis()) {
            offered = rate <= 1000 ? 1 : (rate + random.nextInt(1000)) / 1000;
            storm.wakeAt(clock.now());
            offerLater();
          } else {
            offered = 0;
            setStalled(false);
          }
        });
  }
}
