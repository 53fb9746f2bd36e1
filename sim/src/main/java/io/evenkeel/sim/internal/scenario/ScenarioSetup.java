package io.evenkeel.sim.internal.scenario;

import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.sim.internal.workload.ZipfSpec;

/**
 * A scenario's topology and workload.
 *
 * @param operators 2 chains them: each task of the first is a sender of the second
 * @param rate tuples a second from each sender of the first operator
 * @param store whether tasks keep their state in a store
 * @param idHorizonMillis for how long tasks remember ids; 0 unless they are exactly once
 * @param durationMillis how long tuples come and cues act
 */
public record ScenarioSetup(
    int operators,
    int tasks,
    int senders,
    int workers,
    ZipfSpec workload,
    int rate,
    int keyBytes,
    int stateBytes,
    boolean store,
    long idHorizonMillis,
    long durationMillis,
    OperatorSettings settings,
    StormLimits storm,
    ProgressBounds bounds) {

  public boolean exactlyOnce() {
    return idHorizonMillis > 0;
  }
}
