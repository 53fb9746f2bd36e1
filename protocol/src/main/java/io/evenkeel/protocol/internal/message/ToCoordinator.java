package io.evenkeel.protocol.internal.message;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.stats.PlannedKey;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** From a worker. The frame that carries it names the worker's incarnation. */
@JsonTypeInfo(use = JsonTypeInfo.Id.SIMPLE_NAME, include = JsonTypeInfo.As.WRAPPER_OBJECT)
@JsonSubTypes({
  @JsonSubTypes.Type(ToCoordinator.Heartbeat.class),
  @JsonSubTypes.Type(ToCoordinator.RoutingCopy.class),
  @JsonSubTypes.Type(ToCoordinator.Reported.class),
  @JsonSubTypes.Type(ToCoordinator.Named.class),
  @JsonSubTypes.Type(ToCoordinator.Paused.class),
  @JsonSubTypes.Type(ToCoordinator.Draining.class),
  @JsonSubTypes.Type(value = ToCoordinator.Ack.class, name = "Installed"),
  @JsonSubTypes.Type(ToCoordinator.Failed.class),
  @JsonSubTypes.Type(value = StateChunk.class, name = "Chunk"),
  @JsonSubTypes.Type(ChunkAck.class),
  @JsonSubTypes.Type(value = WakeTask.class, name = "Wake")
})
public sealed interface ToCoordinator
    permits ToCoordinator.Heartbeat,
        ToCoordinator.RoutingCopy,
        ToCoordinator.Reported,
        ToCoordinator.Named,
        ToCoordinator.Paused,
        ToCoordinator.Draining,
        ToCoordinator.Ack,
        ToCoordinator.Failed,
        StateChunk,
        ChunkAck,
        WakeTask {

  /**
   * Sent regularly, and in answer to anything that changes the standing.
   *
   * @param term the newest coordinator that the worker has heard from
   * @param standing null until the worker has a routing
   */
  record Heartbeat(
      OperatorSpec spec, WorkerRoles parties, long term, @Nullable WorkerProgress standing)
      implements ToCoordinator {}

  /** For a coordinator whose journal is behind the workers. */
  record RoutingCopy(Routing routing) implements ToCoordinator {}

  /** A task's statistics, taken under the routing of {@code epoch}. */
  record Reported(long epoch, LoadReport report) implements ToCoordinator {}

  /** Answers {@link NameKeys}; null if the task no longer has that interval's keys. */
  record Named(long request, int task, @Nullable List<PlannedKey> keys) implements ToCoordinator {}

  /** The sender holds the moving keys and has sent its markers. */
  record Paused(Attempt attempt, int sender) implements ToCoordinator {}

  /** A losing task still waits for markers, and has applied this many tuples in its life. */
  record Draining(Attempt attempt, int task, long applied) implements ToCoordinator {}

  /** The ack: a gaining task has all the state that is due to it. */
  record Ack(Attempt attempt, int task, long keys, long bytes) implements ToCoordinator {}

  /** The task cannot do its part, so the attempt must abort. */
  record Failed(Attempt attempt, int task, String cause) implements ToCoordinator {
    /** The cause is users' text, and the last hundred must fit one message between nodes. */
    private static final int MAX_CAUSE = 600;

    public Failed {
      cause = cause.length() > MAX_CAUSE ? cause.substring(0, MAX_CAUSE - 1) + "…" : cause;
    }
  }
}
