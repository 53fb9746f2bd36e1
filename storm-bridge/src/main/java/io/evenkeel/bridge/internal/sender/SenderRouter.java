package io.evenkeel.bridge.internal.sender;

import static java.util.Objects.requireNonNull;

import io.evenkeel.bridge.internal.topology.KeyReader;
import io.evenkeel.bridge.internal.topology.KeyedInput;
import io.evenkeel.bridge.internal.topology.MarkerTuple;
import io.evenkeel.bridge.internal.worker.OperatorContext;
import io.evenkeel.bridge.internal.worker.WorkerRuntime;
import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.PauseMarker;
import io.evenkeel.protocol.internal.worker.SenderMachine;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.storm.task.TopologyContext;
import org.jspecify.annotations.Nullable;

/**
 * One Storm task's ways to the balanced operators that it feeds. Callers synchronise on it, since
 * windowed, shell and asynchronous bolts emit from threads of their own.
 *
 * <p>A tuple is held for each operator separately. All other subscribers get it at once, so a
 * migration neither delays nor reorders what they see.
 *
 * @param <A> what ties a tuple to its tree: a spout's message id or a bolt's anchors
 */
final class SenderRouter<A> {
  private final Map<String, Outlet> byStream = new HashMap<>();
  private final List<SenderMachine<Held<A>>> machines = new ArrayList<>();

  /** How a spout or a bolt emits on a direct stream. */
  interface Direct<A> {
    void emitMarker(int stormTask, String stream, List<Object> values);

    void release(int stormTask, String stream, List<Object> values, A tree);
  }

  private record Held<A>(String stream, List<Object> values, A tree) {}

  private record Edge<A>(
      SenderMachine<Held<A>> machine,
      HoldMetrics metrics,
      OperatorContext.Choice choice,
      KeyedInput input,
      KeyReader keys,
      String to) {}

  SenderRouter(TopologyContext context, Direct<A> direct) {
    WorkerRuntime runtime = WorkerRuntime.of(context);
    int self = context.getThisTaskId();
    for (OperatorContext site : runtime.sitesFedBy(context.getThisComponentId())) {
      SenderMachine<Held<A>> machine =
          new SenderMachine<>(
              site.senders().indexOf(self),
              site.spec().settings().limits(),
              new Path<>(site, direct),
              site.coordinator());
      machines.add(machine);
      HoldMetrics metrics = new HoldMetrics(context, site.operator().name());
      runtime
          .mailbox(self)
          .register(site.asSender(), instruction -> onInstruction(machine, metrics, instruction));
      OperatorContext.Choice choice = requireNonNull(site.choices().get(self));
      for (KeyedInput input : site.operator().inputs()) {
        if (input.component().equals(context.getThisComponentId())) {
          int subscribers = requireNonNull(context.getThisTargets().get(input.stream())).size();
          byStream
              .computeIfAbsent(input.stream(), stream -> new Outlet(subscribers))
              .edges
              .add(
                  new Edge<>(
                      machine,
                      metrics,
                      choice,
                      input,
                      new KeyReader(input),
                      site.operator().name()));
        }
      }
    }
  }

  /** Null for a stream that no balanced operator reads. Needs no lock. */
  @Nullable Outlet of(String stream) {
    return byStream.get(stream);
  }

  synchronized boolean saturated() {
    for (int i = 0; i < machines.size(); i++) {
      if (machines.get(i).saturated()) {
        return true;
      }
    }
    return false;
  }

  synchronized boolean migrating() {
    return machines.stream().anyMatch(SenderMachine::migrating);
  }

  private synchronized void onInstruction(
      SenderMachine<Held<A>> machine, HoldMetrics metrics, Instruction instruction) {
    machine.onInstruction(instruction);
    if (instruction instanceof Instruction.Settle settle) {
      metrics.onSettled(settle.routing().epoch());
    }
  }

  /** The balanced operators on one stream. */
  final class Outlet {
    private final List<Edge<A>> edges = new ArrayList<>();
    private final int subscribers;

    private Outlet(int subscribers) {
      this.subscribers = subscribers;
    }

    /** Routes a tuple for the emit that follows, and answers how many operators need it held. */
    int route(List<Object> values) {
      int held = 0;
      for (int i = 0; i < edges.size(); i++) {
        Edge<A> edge = edges.get(i);
        try {
          edge.choice().task = edge.machine().route(edge.keys().keyOf(values));
        } catch (IllegalArgumentException e) {
          throw new IllegalArgumentException(
              "'%s' emitted a tuple that '%s' cannot route: %s"
                  .formatted(edge.input().component(), edge.to(), e.getMessage()),
              e);
        }
        held += edge.choice().task == SenderMachine.HOLD ? 1 : 0;
      }
      return held;
    }

    /** Whether any subscriber takes the tuple now, when this many have it held. */
    boolean anyBeyond(int held) {
      return subscribers > held;
    }

    /** Holds the tuple just routed, for the operators that need it. */
    void hold(List<Object> values, A tree) {
      List<Object> copy = new ArrayList<>(values);
      for (Edge<A> edge : edges) {
        if (edge.choice().task == SenderMachine.HOLD) {
          Held<A> held = new Held<>(edge.input().heldStream(), copy, tree);
          edge.machine().hold(edge.keys().keyOf(copy), held);
          edge.metrics().onHeld(edge.machine().heldCount());
        }
      }
    }
  }

  private record Path<A>(OperatorContext site, Direct<A> direct)
      implements SenderMachine.DataPath<Held<A>> {
    @Override
    public void sendMarker(int task, PauseMarker marker) {
      direct.emitMarker(
          site.tasks().get(task), site.operator().markerStream(), MarkerTuple.of(marker));
    }

    @Override
    public void release(int task, Held<A> held) {
      direct.release(site.tasks().get(task), held.stream(), held.values(), held.tree());
    }
  }
}
