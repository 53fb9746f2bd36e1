package io.evenkeel.sim.internal.engine;

import akka.persistence.AtomicWrite;
import akka.persistence.PersistentRepr;
import akka.persistence.journal.japi.AsyncWriteJournal;
import io.evenkeel.controller.internal.journal.JournalEvent;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import scala.concurrent.Future;
import scala.jdk.javaapi.CollectionConverters;

/** Akka Persistence's way to the {@link SimJournal}'s events. */
public final class JournalPlugin extends AsyncWriteJournal {
  private final akka.actor.ActorSystem system = context().system();

  @Override
  public Future<Iterable<Optional<Exception>>> doAsyncWriteMessages(Iterable<AtomicWrite> writes) {
    List<SimJournal.Row> rows = new ArrayList<>();
    List<Optional<Exception>> accepted = new ArrayList<>();
    for (AtomicWrite write : writes) {
      for (PersistentRepr event : CollectionConverters.asJava(write.payload())) {
        rows.add(SimJournal.Row.of(event.sequenceNr(), event.writerUuid(), event.payload()));
      }
      accepted.add(Optional.empty());
    }
    return SimActorSystem.database(system)
        .append(writes.iterator().next().persistenceId(), rows, accepted);
  }

  @Override
  public Future<Void> doAsyncDeleteMessagesTo(String id, long last) {
    return SimActorSystem.database(system)
        .query(
            id,
            tables -> {
              // As in the real journal, the starts of terms stay, to fence their predecessors.
              tables
                  .events
                  .headMap(last, true)
                  .values()
                  .removeIf(row -> !(row.read() instanceof JournalEvent.Started));
              return null;
            });
  }

  @Override
  public Future<Void> doAsyncReplayMessages(
      String id, long first, long last, long max, Consumer<PersistentRepr> replay) {
    return SimActorSystem.database(system)
        .query(
            id,
            tables -> {
              tables.events.subMap(first, true, last, true).values().stream()
                  .limit(max)
                  .map(row -> restore(id, row))
                  .toList()
                  .forEach(replay);
              return null;
            });
  }

  @Override
  public Future<Long> doAsyncReadHighestSequenceNr(String id, long first) {
    return SimActorSystem.database(system)
        .query(id, tables -> tables.events.isEmpty() ? 0 : tables.events.lastKey());
  }

  private static PersistentRepr restore(String id, SimJournal.Row row) {
    return PersistentRepr.apply(
        row.read(), row.sequence(), id, "", false, akka.actor.ActorRef.noSender(), row.writer());
  }
}
