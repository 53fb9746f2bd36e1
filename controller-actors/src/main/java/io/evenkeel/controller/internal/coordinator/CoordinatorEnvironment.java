package io.evenkeel.controller.internal.coordinator;

import akka.actor.typed.RecipientRef;
import io.evenkeel.controller.internal.planning.PlannerActor;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.util.function.Consumer;

/**
 * What a coordinator needs from its surroundings: a cluster node, or a simulation.
 *
 * @param watcher gets the operator's status about once a second
 */
public record CoordinatorEnvironment(
    TimeSource ticker, RecipientRef<PlannerActor.Ask> planner, Consumer<OperatorStatus> watcher) {}
