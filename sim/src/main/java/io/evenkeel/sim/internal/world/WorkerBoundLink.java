package io.evenkeel.sim.internal.world;

import io.evenkeel.protocol.internal.message.CoordinatorDirective;
import io.evenkeel.protocol.internal.message.ToWorker;
import io.evenkeel.protocol.internal.wire.Fragment;
import io.evenkeel.protocol.internal.wire.FragmentAssembler;
import io.evenkeel.protocol.internal.wire.Frame;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Puts a node's frames on the network. It reads them first, so that faults can pick by kind. */
final class WorkerBoundLink {
  private final Simulation world;
  private final Map<Long, List<Frame>> partial = new HashMap<>();
  private @Nullable Read last;

  private record Read(Fragment first, ToWorker message) {}

  WorkerBoundLink(Simulation world) {
    this.world = world;
  }

  /** Coordinators send one message at a time, so a worker's fragments come in a row. */
  void onFrame(Frame frame) {
    List<Frame> frames = partial.computeIfAbsent(frame.worker(), worker -> new ArrayList<>());
    frames.add(frame);
    if (frames.size() == frame.fragment().count()) {
      partial.remove(frame.worker());
      SimWorker worker = world.workers.withIncarnation(frame.worker());
      world.network.carry(
          new SimNetwork.Lane(worker.life, false), read(frames), frames, worker::onFrame);
    }
  }

  /** A broadcast is read once. */
  private ToWorker read(List<Frame> frames) {
    Fragment first = frames.get(0).fragment();
    if (last == null || !last.first().equals(first)) {
      FragmentAssembler<CoordinatorDirective> reading =
          new FragmentAssembler<>(CoordinatorDirective.class);
      List<CoordinatorDirective> whole =
          frames.stream().flatMap(frame -> reading.add(frame.fragment()).stream()).toList();
      last = new Read(first, whole.get(0).message());
    }
    return last.message();
  }
}
