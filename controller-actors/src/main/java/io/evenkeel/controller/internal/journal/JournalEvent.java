package io.evenkeel.controller.internal.journal;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.Routing;
import org.jspecify.annotations.Nullable;

/** One step in a coordinator's journal. Each is written before any worker hears of it. */
@JsonTypeInfo(use = JsonTypeInfo.Id.SIMPLE_NAME, include = JsonTypeInfo.As.WRAPPER_OBJECT)
@JsonSubTypes({
  @JsonSubTypes.Type(JournalEvent.Started.class),
  @JsonSubTypes.Type(JournalEvent.Reconciled.class),
  @JsonSubTypes.Type(JournalEvent.Joined.class),
  @JsonSubTypes.Type(JournalEvent.Wished.class),
  @JsonSubTypes.Type(JournalEvent.Began.class),
  @JsonSubTypes.Type(JournalEvent.Committed.class),
  @JsonSubTypes.Type(JournalEvent.Aborted.class)
})
public sealed interface JournalEvent {

  /** A coordinator takes over. Its predecessor's next write collides with this one, and fails. */
  record Started(long term, OperatorSpec spec) implements JournalEvent {}

  /**
   * Every worker has been heard in this term, and all attempts up to this one are over.
   *
   * @param adopted the workers' routing, if it was newer than the journal's
   */
  record Reconciled(long attempt, @Nullable Routing adopted) implements JournalEvent {}

  /**
   * A new worker is about to get the routing. The write proves that it is still the newest. It uses
   * up an attempt's number, so that a worker which names that number has answered since.
   */
  record Joined(long worker) implements JournalEvent {}

  /** A user has changed the settings or asked for a scaling, or a scaling has ended. */
  record Wished(DesiredState wishes) implements JournalEvent {}

  /** The intent to run a batch. */
  record Began(Batch batch, long atMillis) implements JournalEvent {}

  record Committed(Attempt attempt, long atMillis, long keys, long bytes) implements JournalEvent {}

  record Aborted(Attempt attempt, long atMillis, String cause) implements JournalEvent {}
}
