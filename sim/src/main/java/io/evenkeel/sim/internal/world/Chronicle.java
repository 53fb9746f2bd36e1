package io.evenkeel.sim.internal.world;

import io.evenkeel.controller.internal.journal.Event;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.sim.internal.check.Tuple;
import io.evenkeel.sim.internal.engine.Database;
import io.evenkeel.sim.internal.scenario.Count;
import io.evenkeel.sim.internal.scenario.Counts;
import io.evenkeel.sim.internal.scenario.Moment;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the journal over the coordinators' shoulders, for the counts, the steps and the oracle. */
final class Chronicle implements Database.Observer {
  private final World world;
  private final Counts counts;
  private final Moments moments;

  Chronicle(World world) {
    this.world = world;
    this.counts = world.stage.counts();
    this.moments = world.stage.moments();
  }

  @Override
  public void onWriting(String address, Event event) {
    Operator operator = world.operatorAt(address);
    if (event instanceof Event.Began began) {
      Batch batch = began.batch();
      operator.batch = batch;
      moments.reach(Moment.BEGIN, operator, batch.attempt(), () -> describe(batch));
    } else if (event instanceof Event.Committed done) {
      moments.reach(Moment.COMMIT, operator, done.attempt(), () -> "all have acked");
    }
  }

  @Override
  public void onStored(String address, Event event) {
    Operator operator = world.operatorAt(address);
    if (event instanceof Event.Started started) {
      counts.add(Count.TERMS);
      operator.term = started.term();
      moments.reach(Moment.TERM, operator, started.term(), () -> "a coordinator takes over");
    } else if (event instanceof Event.Reconciled reconciled) {
      onReconciled(operator, reconciled.adopted());
    } else if (event instanceof Event.Began began) {
      operator.migrating = true;
      if (world.operators.stream().filter(one -> one.migrating).count() > 1) {
        counts.add(Count.CHAINED_MIGRATIONS);
      }
      moments.reach(Moment.BEGAN, operator, began.batch().attempt(), () -> "journalled");
    } else if (event instanceof Event.Committed done) {
      onCommitted(operator, done);
    } else if (event instanceof Event.Aborted aborted) {
      operator.migrating = false;
      counts.add(Count.ABORTS);
      moments.reach(Moment.ABORTED, operator, aborted.attempt(), aborted::cause);
    }
  }

  @Override
  public void onCollision(String address) {
    counts.add(Count.COLLISIONS);
  }

  @Override
  public void onSnapshotRead() {
    counts.add(Count.SNAPSHOT_READS);
  }

  private void onReconciled(Operator operator, @Nullable Routing adopted) {
    operator.migrating = false;
    String story = "operator " + operator.name + ": the coordinator has heard from all";
    if (adopted != null) {
      counts.add(Count.ADOPTIONS);
      story += ", and adopts the workers' epoch " + adopted.epoch();
    }
    world.stage.trace().note(story);
  }

  private void onCommitted(Operator operator, Event.Committed done) {
    operator.migrating = false;
    counts.add(Count.COMMITS);
    Batch batch = operator.batch;
    if (batch != null && batch.attempt().equals(done.attempt())) {
      counts.add(Count.KEY_MOVES, batch.keys().size());
      counts.add(Count.BUCKET_MOVES, batch.buckets().size());
      Integer active = batch.activeTasks();
      if (active != null && active != operator.routing.tasks()) {
        counts.add(active > operator.routing.tasks() ? Count.SCALE_OUTS : Count.SCALE_INS);
      }
    }
    operator.oracle.tell(invariant -> invariant.onCommitted(done.attempt()));
    moments.reach(
        Moment.COMMITTED, operator, done.attempt(), () -> "epoch " + (done.attempt().epoch() + 1));
  }

  private static String describe(Batch batch) {
    int named = 6;
    List<String> moves =
        Stream.concat(
                batch.keys().stream().map(one -> move(Tuple.name(one.key()), one.from(), one.to())),
                batch.buckets().stream()
                    .map(one -> move("bucket " + one.bucket(), one.from(), one.to())))
            .toList();
    return String.join(", ", moves.subList(0, Math.min(named, moves.size())))
        + (moves.size() > named ? " and " + (moves.size() - named) + " more" : "");
  }

  private static String move(String what, int from, int to) {
    return what + " " + from + "→" + to;
  }
}
