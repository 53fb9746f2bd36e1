package io.evenkeel.sim.internal.engine;

import akka.persistence.SelectedSnapshot;
import akka.persistence.SnapshotMetadata;
import akka.persistence.SnapshotSelectionCriteria;
import akka.persistence.snapshot.japi.SnapshotStore;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.function.Consumer;
import scala.concurrent.Future;

/** Akka Persistence's way to the {@link SimJournal}'s snapshots. */
public final class SnapshotPlugin extends SnapshotStore {
  private final akka.actor.ActorSystem system = context().system();

  @Override
  public Future<Optional<SelectedSnapshot>> doLoadAsync(
      String id, SnapshotSelectionCriteria criteria) {
    SimJournal database = SimActorSystem.database(system);
    return database.query(
        id,
        tables -> {
          Map.Entry<Long, SimJournal.Row> last =
              tables.snapshots.floorEntry(criteria.maxSequenceNr());
          if (last == null) {
            return Optional.empty();
          }
          database.observer().onSnapshotRead();
          SnapshotMetadata about = new SnapshotMetadata(id, last.getKey(), 0);
          return Optional.of(new SelectedSnapshot(about, last.getValue().read()));
        });
  }

  @Override
  public Future<Void> doSaveAsync(SnapshotMetadata about, Object snapshot) {
    SimJournal.Row row = SimJournal.Row.of(about.sequenceNr(), "", snapshot);
    return change(about.persistenceId(), snapshots -> snapshots.put(row.sequence(), row));
  }

  @Override
  public Future<Void> doDeleteAsync(SnapshotMetadata about) {
    return change(about.persistenceId(), snapshots -> snapshots.remove(about.sequenceNr()));
  }

  @Override
  public Future<Void> doDeleteAsync(String id, SnapshotSelectionCriteria criteria) {
    return change(
        id,
        snapshots ->
            snapshots
                .subMap(criteria.minSequenceNr(), true, criteria.maxSequenceNr(), true)
                .clear());
  }

  private Future<Void> change(String id, Consumer<NavigableMap<Long, SimJournal.Row>> work) {
    return SimActorSystem.database(system)
        .query(
            id,
            tables -> {
              work.accept(tables.snapshots);
              return null;
            });
  }
}
