package io.evenkeel.protocol.internal.worker;

import io.evenkeel.protocol.internal.message.ChunkAck;
import io.evenkeel.protocol.internal.message.CoordinatorDirective;
import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.NameKeys;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.message.StateChunk;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.message.ToCoordinator.Heartbeat;
import io.evenkeel.protocol.internal.message.ToWorker;
import io.evenkeel.protocol.internal.message.UseAlgorithm;
import io.evenkeel.protocol.internal.message.WakeTask;
import io.evenkeel.protocol.internal.message.WorkerProgress;
import io.evenkeel.protocol.internal.message.WorkerRoles;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.Routing;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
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
 * no routing --Sync--&gt; settled --Pause--&gt; open --Resume, Abort, Sync--&gt; settled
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

    void wake(int stormTask);
  }

  public CoordinatorFollower(
      OperatorSpec spec, WorkerRoles parties, Local local, Consumer<ToCoordinator> coordinator) {
    this.spec = spec;
    this.parties = parties;
    this.local = local;
    this.coordinator = coordinator;
  }

  public void heartbeat() {
    coordinator.accept(new Heartbeat(spec, parties, term, standing()));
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
    } else if (message instanceof StateChunk chunk) {
      toTask(chunk.to(), chunk);
    } else if (message instanceof ChunkAck ack) {
      toTask(ack.from(), ack);
    } else if (message instanceof UseAlgorithm tune) {
      // Heartbeats show the algorithm, so a lost or late instruction is made good.
      spec = spec.with(tune.algorithm());
      parties.tasks().forEach(task -> local.toTask(task, tune));
    } else if (message instanceof WakeTask wake) {
      local.wake(wake.stormTask());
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

  private void onPause(Batch batch) {
    Routing current = routing;
    if (current == null || batch.attempt().epoch() != current.epoch()) {
      // If this worker is the one behind, the answer is a Sync.
      heartbeat();
      return;
    }
    if (batch.attempt().number() > attempt) {
      // An earlier attempt from this same epoch can only have aborted.
      settle(current, batch.attempt().number());
      open = new Instruction.Begin(batch, current.after(batch));
      toAll(open);
    } else if (open != null && batch.attempt().number() == attempt) {
      repeat(open);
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
      toAll(new Instruction.Settle(outcome, number));
    }
  }

  /** Only those with a part in the batch have anything to say again. The rest may sleep on. */
  private void repeat(Instruction.Begin begin) {
    Set<Integer> involved = new TreeSet<>(begin.transfers().keySet());
    begin.transfers().values().forEach(involved::addAll);
    involved.forEach(task -> toTask(task, begin));
    parties.senders().forEach(sender -> local.toSender(sender, begin));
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
