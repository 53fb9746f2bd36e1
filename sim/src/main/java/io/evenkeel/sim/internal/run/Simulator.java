package io.evenkeel.sim.internal.run;

import io.evenkeel.sim.internal.engine.SimActorSystem;
import io.evenkeel.sim.internal.scenario.Scenario;
import io.evenkeel.sim.internal.world.SimResult;
import io.evenkeel.sim.internal.world.Simulation;
import java.util.function.Consumer;

/** Runs scenarios one after another, on the caller's thread. */
public final class Simulator implements AutoCloseable {
  private final SimActorSystem rig = new SimActorSystem();

  /** The sink gets each line of the trace. */
  public SimResult run(Scenario scenario, long seed, Consumer<String> sink) {
    return new Simulation(rig, scenario, seed, sink).run();
  }

  public SimResult run(Scenario scenario, long seed) {
    return run(scenario, seed, line -> {});
  }

  @Override
  public void close() {
    rig.close();
  }
}
