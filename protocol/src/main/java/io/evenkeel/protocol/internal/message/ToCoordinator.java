package io.evenkeel.protocol.internal.message;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.stats.PlannedKey;
import io.evenkeel.protocol.internal.stats.TaskGauges;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** From a worker. The frame that carries it names the worker's incarnation. */
@JsonTypeInfo(use = JsonTypeInfo.Id.SIMPLE_NAME, include = JsonTypeInfo.As.WRAPPER_OBJECT)
@JsonSubTypes({
  @JsonSubTypes.Type(ToCoordinator.Heartbeat.class),
  @JsonSubTypes.Type(ToCoordinator.RoutingCopy.class),
  @JsonSubTypes.Type(ToCoordinator.Reported.class),
  @JsonSubTypes.Type(ToCoordinator.Named.class),
  @JsonSubTypes.Type(ToCoordinator.Working.class),
  @JsonSubTypes.Type(ToCoordinator.Copied.class),
  @JsonSubTypes.Type(ToCoordinator.Frozen.class),
  @JsonSubTypes.Type(value = ToCoordinator.Ack.class, name = "Installed"),
  @JsonSubTypes.Type(ToCoordinator.Failed.class),
  @JsonSubTypes.Type(MarkersWanted.class),
  @JsonSubTypes.Type(value = TaskFlag.class, name = "Flag"),
  @JsonSubTypes.Type(ToCoordinator.Backlogged.class),
  @JsonSubTypes.Type(Protocol1.Paused.class),
  @JsonSubTypes.Type(Protocol1.Draining.class),
  @JsonSubTypes.Type(Protocol1.Chunk.class),
  @JsonSubTypes.Type(Protocol1.ChunkAck.class),
  @JsonSubTypes.Type(Protocol1.Wake.class)
})
public sealed interface ToCoordinator
    permits ToCoordinator.Heartbeat,
        ToCoordinator.RoutingCopy,
        ToCoordinator.Reported,
        ToCoordinator.Named,
        ToCoordinator.Working,
        ToCoordinator.Copied,
        ToCoordinator.Frozen,
        ToCoordinator.Ack,
        ToCoordinator.Failed,
        ToCoordinator.Backlogged,
        MarkersWanted,
        TaskFlag,
        Protocol1.Paused,
        Protocol1.Draining,
        Protocol1.Chunk,
        Protocol1.ChunkAck,
        Protocol1.Wake {

  /**
   * Sent regularly, and in answer to anything that changes the standing.
   *
   * @param term the newest coordinator that the worker has heard from
   * @param standing null until the worker has a routing
   * @param protocol the worker's link protocol; those of protocol 1 leave it out
   */
  record Heartbeat(
      OperatorSpec spec,
      WorkerRoles parties,
      long term,
      @Nullable WorkerProgress standing,
      int protocol)
      implements ToCoordinator {
    public Heartbeat {
      protocol = Math.max(1, protocol);
    }
  }

  /** For a coordinator whose journal is behind the workers. */
  record RoutingCopy(Routing routing) implements ToCoordinator {}

  /**
   * A task's statistics, taken under the routing of {@code epoch}.
   *
   * @param round that of the {@link MeasureNow} which it answers; 0 at the end of an interval
   * @param gauges absent from workers of protocol 1
   */
  record Reported(long epoch, LoadReport report, long round, @Nullable TaskGauges gauges)
      implements ToCoordinator {
    public Reported(long epoch, LoadReport report, long round) {
      this(epoch, report, round, null);
    }
  }

  /**
   * A task has this much work waiting, so plans should not wait for the interval's end.
   *
   * @param surge whether it has just grown beyond chance, as when the hot keys change
   */
  record Backlogged(int task, long waitMillis, boolean surge) implements ToCoordinator {}

  /** Answers {@link NameKeys}; null if the task no longer has that interval's keys. */
  record Named(long request, int task, @Nullable List<PlannedKey> keys) implements ToCoordinator {}

  /** The task's part has moved on since the coordinator last asked, but is not done. */
  record Working(Attempt attempt, int task) implements ToCoordinator {}

  /** A gaining task has a first copy of all the state that is due to it. */
  record Copied(Attempt attempt, int task) implements ToCoordinator {}

  /** A losing task applies no more tuples for the moving keys. */
  record Frozen(Attempt attempt, int task) implements ToCoordinator {}

  /** The ack: a gaining task has the final state of all keys that are due to it. */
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
