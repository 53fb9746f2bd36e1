package io.evenkeel.sim.internal.run;

import io.evenkeel.sim.internal.engine.Rig;
import io.evenkeel.sim.internal.scenario.Scenario;
import io.evenkeel.sim.internal.world.Outcome;
import io.evenkeel.sim.internal.world.World;
import java.util.function.Consumer;

/** Runs scenarios one after another, on the caller's thread. */
public final class Simulator implements AutoCloseable {
  private final Rig rig = new Rig();

  /** The sink gets each line of the trace. */
  public Outcome run(Scenario scenario, long seed, Consumer<String> sink) {
    return new World(rig, scenario, seed, sink).run();
  }

  public Outcome run(Scenario scenario, long seed) {
    return run(scenario, seed, line -> {});
  }

  @Override
  public void close() {
    rig.close();
  }
}
