package io.evenkeel.protocol.internal.message;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.Routing;

/** From a coordinator, inside a {@link CoordinatorDirective}. */
@JsonTypeInfo(use = JsonTypeInfo.Id.SIMPLE_NAME, include = JsonTypeInfo.As.WRAPPER_OBJECT)
@JsonSubTypes({
  @JsonSubTypes.Type(ToWorker.Announce.class),
  @JsonSubTypes.Type(ToWorker.RollCall.class),
  @JsonSubTypes.Type(ToWorker.SendRouting.class),
  @JsonSubTypes.Type(ToWorker.Sync.class),
  @JsonSubTypes.Type(ToWorker.Copy.class),
  @JsonSubTypes.Type(ToWorker.Pause.class),
  @JsonSubTypes.Type(ToWorker.Resume.class),
  @JsonSubTypes.Type(ToWorker.Abort.class),
  @JsonSubTypes.Type(NameKeys.class),
  @JsonSubTypes.Type(value = UseAlgorithm.class, name = "Tune"),
  @JsonSubTypes.Type(MarkersWanted.class),
  @JsonSubTypes.Type(MeasureNow.class),
  @JsonSubTypes.Type(value = TaskFlag.class, name = "Flag"),
  @JsonSubTypes.Type(Protocol1.Chunk.class),
  @JsonSubTypes.Type(Protocol1.ChunkAck.class),
  @JsonSubTypes.Type(Protocol1.Wake.class)
})
public sealed interface ToWorker
    permits ToWorker.Announce,
        ToWorker.RollCall,
        ToWorker.SendRouting,
        ToWorker.Sync,
        ToWorker.Copy,
        ToWorker.Pause,
        ToWorker.Resume,
        ToWorker.Abort,
        NameKeys,
        UseAlgorithm,
        MarkersWanted,
        MeasureNow,
        TaskFlag,
        Protocol1.Chunk,
        Protocol1.ChunkAck,
        Protocol1.Wake {

  /** Says only that the coordinator is there, and which term it has. */
  record Announce() implements ToWorker {}

  /** Asks for a heartbeat now. Never sent in answer to a known worker's, so the two cannot echo. */
  record RollCall() implements ToWorker {}

  record SendRouting() implements ToWorker {}

  /** Every attempt up to {@code attempt} is over, and this routing is the outcome. */
  record Sync(Routing routing, long attempt) implements ToWorker {}

  /** Starts a migration: losing tasks copy state to gaining ones, and go on serving the keys. */
  record Copy(Batch batch) implements ToWorker {}

  /** Losing tasks stop serving the moving keys, and ship what has changed since the copy. */
  record Pause(Batch batch) implements ToWorker {}

  record Resume(Attempt attempt) implements ToWorker {}

  record Abort(Attempt attempt) implements ToWorker {}
}
