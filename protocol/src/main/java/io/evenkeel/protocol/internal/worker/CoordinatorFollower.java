package io.evenkeel.protocol.internal.worker;

import io.evenkeel.protocol.internal.message.CoordinatorDirective;
import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.MarkersWanted;
import io.evenkeel.protocol.internal.message.MeasureNow;
import io.evenkeel.protocol.internal.message.NameKeys;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.message.TaskFlag;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.message.ToCoordinator.Heartbeat;
import io.evenkeel.protocol.internal.message.ToWorker;
import io.evenkeel.protocol.internal.message.UseAlgorithm;
import io.evenkeel.protocol.internal.message.WorkerProgress;
import io.evenkeel.protocol.internal.message.WorkerRoles;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.wire.WireCodec;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A worker's view of one operator. It turns directives, which may be lost, doubled, late or from a
 * deposed coordinator, into a clean series of {@link Instruction}s for the worker's senders and
 * tasks.
 *
 * <p>It runs apart from those, so it can answer for a spout that Storm is not calling.
 *
 * <pre>
 * no routing --Sync--&gt; settled --Copy--&gt; open --Pause--&gt; open --Resume, Abort, Sync--&gt; settled
 * </pre>
 */
public final class CoordinatorFollower {
  /** How often {@link #heartbeat} is due. */
  public static final long HEARTBEAT_MILLIS = 500;

  private final WorkerRoles parties;
  private final Local local;
  private final Consumer<ToCoordinator> coordinator;

  private OperatorSpec spec;
  private long term;
  private @Nullable Routing routing;
  private long attempt;
  private Instruction.@Nullable Begin open;

  /** The worker's own senders and tasks. */
  public interface Local {
    void toSender(int sender, Instruction instruction);

    void toTask(int task, Instruction instruction);

    /** Comes before the senders and tasks hear of it. */
    default void onRouting(Routing routing) {}
  }

  public CoordinatorFollower(
      OperatorSpec spec, WorkerRoles parties, Local local, Consumer<ToCoordinator> coordinator) {
    this.spec = spec;
    this.parties = parties;
    this.local = local;
    this.coordinator = coordinator;
  }

  public void heartbeat() {
    coordinator.accept(new Heartbeat(spec, parties, term, standing(), WireCodec.VERSION));
  }

  private @Nullable WorkerProgress standing() {
    return routing == null ? null : new WorkerProgress(routing.epoch(), attempt, open != null);
  }

  public void onDirective(CoordinatorDirective directive) {
    if (directive.term() < term) {
      return;
    }
    if (directive.term() > term) {
      // From here on no older coordinator can change the standing that this heartbeat reports.
      term = directive.term();
      heartbeat();
    }
    ToWorker message = directive.message();
    if (message instanceof ToWorker.Sync sync) {
      onSync(sync);
    } else if (message instanceof ToWorker.Copy copy) {
      onCopy(copy.batch());
    } else if (message instanceof ToWorker.Pause pause) {
      onPause(pause.batch());
    } else if (message instanceof ToWorker.Resume resume) {
      onResume(resume.attempt());
    } else if (message instanceof ToWorker.Abort abort) {
      onAbort(abort.attempt());
    } else if (message instanceof ToWorker.RollCall) {
      heartbeat();
    } else if (message instanceof ToWorker.SendRouting && routing != null) {
      coordinator.accept(new ToCoordinator.RoutingCopy(routing));
    } else if (message instanceof NameKeys request) {
      toTask(request.task(), request);
    } else if (message instanceof MeasureNow request) {
      parties.tasks().forEach(task -> local.toTask(task, request));
    } else if (message instanceof MarkersWanted wanted) {
      parties.senders().forEach(sender -> local.toSender(sender, wanted));
    } else if (message instanceof TaskFlag flag) {
      parties.senders().forEach(sender -> local.toSender(sender, flag));
    } else if (message instanceof UseAlgorithm tune) {
      // Heartbeats show the algorithm, so a lost or late instruction is made good.
      spec = spec.with(tune.algorithm());
      parties.tasks().forEach(task -> local.toTask(task, tune));
    }
  }

  private void onSync(ToWorker.Sync sync) {
    WorkerProgress before = standing();
    // A later attempt wins over a higher epoch, which a zombie can have from a commit since undone.
    if (routing == null
        || sync.attempt() > attempt
        || (sync.attempt() == attempt && sync.routing().epoch() >= routing.epoch())) {
      settle(sync.routing(), sync.attempt());
    }
    // A late heartbeat draws a Sync. Answering that one too would keep the pair going.
    if (!Objects.equals(before, standing())) {
      heartbeat();
    }
  }

  private void onCopy(Batch batch) {
    Routing current = routing;
    long number = batch.attempt().number();
    if (current != null && batch.attempt().epoch() == current.epoch() && number >= attempt) {
      if (number > attempt) {
        // An earlier attempt from this same epoch can only have aborted.
        settle(current, number - 1);
        attempt = number;
        open = new Instruction.Begin(batch, current.after(batch));
      }
      Instruction.Begin begin = open;
      if (begin != null) {
        begin.tasks().forEach(task -> toTask(task, begin));
      }
    }
    // Says that this worker takes part. If it is the one behind, the answer is a Sync.
    heartbeat();
  }

  private void onPause(Batch batch) {
    if (open != null && open.batch().attempt().equals(batch.attempt())) {
      Instruction.Pause pause = new Instruction.Pause(open);
      open.tasks().forEach(task -> toTask(task, pause));
      parties.senders().forEach(sender -> local.toSender(sender, pause));
    }
  }

  private void onResume(Attempt committed) {
    if (open != null && open.batch().attempt().equals(committed)) {
      settle(open.next(), attempt);
    }
    heartbeat();
  }

  private void onAbort(Attempt aborted) {
    if (routing != null && aborted.epoch() == routing.epoch() && aborted.number() >= attempt) {
      settle(routing, aborted.number());
    }
    heartbeat();
  }

  private void settle(Routing outcome, long number) {
    attempt = number;
    if (open != null || !outcome.equals(routing)) {
      open = null;
      routing = outcome;
      local.onRouting(outcome);
      toAll(new Instruction.Settle(outcome, number));
    }
  }

  private void toAll(Instruction instruction) {
    // Tasks first: then they have mostly heard of a commit by the time its tuples arrive.
    parties.tasks().forEach(task -> local.toTask(task, instruction));
    parties.senders().forEach(sender -> local.toSender(sender, instruction));
  }

  private void toTask(int task, Instruction instruction) {
    if (parties.tasks().contains(task)) {
      local.toTask(task, instruction);
    }
  }
}
