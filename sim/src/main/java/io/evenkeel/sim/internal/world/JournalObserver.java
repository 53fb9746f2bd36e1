package io.evenkeel.sim.internal.world;

import io.evenkeel.controller.internal.journal.JournalEvent;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.routing.Split;
import io.evenkeel.protocol.internal.routing.SplitChange;
import io.evenkeel.sim.internal.check.SimTuple;
import io.evenkeel.sim.internal.engine.SimJournal;
import io.evenkeel.sim.internal.scenario.CountedEvent;
import io.evenkeel.sim.internal.scenario.EventCounts;
import io.evenkeel.sim.internal.scenario.ProtocolStep;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the journal over the coordinators' shoulders, for the counts, the steps and the oracle. */
final class JournalObserver implements SimJournal.Observer {
  private final Simulation world;
  private final EventCounts counts;
  private final StepNotifier moments;

  JournalObserver(Simulation world) {
    this.world = world;
    this.counts = world.stage.counts();
    this.moments = world.stage.moments();
  }

  @Override
  public void onWriting(String address, JournalEvent event) {
    SimOperator operator = world.operatorAt(address);
    if (event instanceof JournalEvent.Began began) {
      Batch batch = began.batch();
      operator.batch = batch;
      if (!moments.reach(ProtocolStep.BEGIN, operator, batch.attempt(), () -> describe(batch))
          && operator.migrating) {
        moments.reach(ProtocolStep.CONFIRM, operator, batch.attempt(), () -> "all have their copy");
      }
    } else if (event instanceof JournalEvent.Committed done) {
      moments.reach(ProtocolStep.COMMIT, operator, done.attempt(), () -> "all have acked");
    }
  }

  @Override
  public void onStored(String address, JournalEvent event) {
    SimOperator operator = world.operatorAt(address);
    if (event instanceof JournalEvent.Started started) {
      counts.add(CountedEvent.TERMS);
      operator.term = started.term();
      moments.reach(ProtocolStep.TERM, operator, started.term(), () -> "a coordinator takes over");
    } else if (event instanceof JournalEvent.Reconciled reconciled) {
      onReconciled(operator, reconciled.adopted());
    } else if (event instanceof JournalEvent.Began began) {
      boolean confirms = operator.migrating;
      operator.migrating = true;
      operator.oracle.tell(invariant -> invariant.onBegan(began.batch()));
      if (!confirms && world.operators.stream().filter(one -> one.migrating).count() > 1) {
        counts.add(CountedEvent.CHAINED_MIGRATIONS);
      }
      moments.reach(ProtocolStep.BEGAN, operator, began.batch().attempt(), () -> "journalled");
    } else if (event instanceof JournalEvent.Committed done) {
      onCommitted(operator, done);
    } else if (event instanceof JournalEvent.Aborted aborted) {
      operator.migrating = false;
      counts.add(CountedEvent.ABORTS);
      moments.reach(ProtocolStep.ABORTED, operator, aborted.attempt(), aborted::cause);
      operator.oracle.tell(invariant -> invariant.onAborted(aborted.attempt(), aborted.cause()));
    }
  }

  @Override
  public void onCollision(String address) {
    counts.add(CountedEvent.COLLISIONS);
  }

  @Override
  public void onSnapshotRead() {
    counts.add(CountedEvent.SNAPSHOT_READS);
  }

  private void onReconciled(SimOperator operator, @Nullable Routing adopted) {
    operator.migrating = false;
    String story = "operator " + operator.name + ": the coordinator has heard from all";
    if (adopted != null) {
      counts.add(CountedEvent.ADOPTIONS);
      story += ", and adopts the workers' epoch " + adopted.epoch();
    }
    world.stage.trace().note(story);
  }

  private void onCommitted(SimOperator operator, JournalEvent.Committed done) {
    operator.migrating = false;
    counts.add(CountedEvent.COMMITS);
    Batch batch = operator.batch;
    if (batch != null && batch.attempt().equals(done.attempt())) {
      counts.add(CountedEvent.KEY_MOVES, batch.keys().size());
      counts.add(CountedEvent.BUCKET_MOVES, batch.buckets().size());
      countSplits(operator, batch);
      Integer active = batch.activeTasks();
      if (active != null && active != operator.routing.tasks()) {
        counts.add(
            active > operator.routing.tasks() ? CountedEvent.SCALE_OUTS : CountedEvent.SCALE_INS);
      }
    }
    operator.oracle.tell(invariant -> invariant.onCommitted(done.attempt()));
    moments.reach(
        ProtocolStep.COMMITTED,
        operator,
        done.attempt(),
        () -> "epoch " + (done.attempt().epoch() + 1));
  }

  private void countSplits(SimOperator operator, Batch batch) {
    for (SplitChange change : batch.splits()) {
      counts.add(
          change.before().isEmpty()
              ? CountedEvent.SPLITS
              : change.split().parts().isEmpty() ? CountedEvent.JOINS : CountedEvent.RESPREADS);
    }
    counts.add(
        CountedEvent.SPLIT_KEY_MOVES,
        operator.routing.splits().stream()
            .map(Split::key)
            .filter(key -> moves(batch, operator.routing, key))
            .count());
  }

  private static boolean moves(Batch batch, Routing before, Key key) {
    return batch.keys().stream().anyMatch(move -> move.key().equals(key))
        || batch.buckets().stream()
            .anyMatch(move -> move.bucket() == key.bucket() && move.from() == before.taskOf(key));
  }

  private static String describe(Batch batch) {
    int named = 6;
    List<String> moves =
        Stream.of(
                batch.splits().stream().map(JournalObserver::describe),
                batch.keys().stream()
                    .map(one -> move(SimTuple.name(one.key()), one.from(), one.to())),
                batch.buckets().stream()
                    .map(one -> move("bucket " + one.bucket(), one.from(), one.to())))
            .flatMap(some -> some)
            .toList();
    return String.join(", ", moves.subList(0, Math.min(named, moves.size())))
        + (moves.size() > named ? " and " + (moves.size() - named) + " more" : "");
  }

  private static String describe(SplitChange change) {
    return "%s of %d over %s→%s"
        .formatted(
            SimTuple.name(change.split().key()),
            change.from(),
            change.before(),
            change.split().tasks());
  }

  private static String move(String what, int from, int to) {
    return what + " " + from + "→" + to;
  }
}
