package io.evenkeel.sim.internal.world;

import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.PeerMessage;
import io.evenkeel.sim.internal.check.SimTuple;
import io.evenkeel.sim.internal.scenario.CountedEvent;
import io.evenkeel.sim.internal.scenario.MessageKinds;
import io.evenkeel.sim.internal.scenario.ProtocolStep;
import io.evenkeel.sim.internal.scenario.ScenarioNames;
import io.evenkeel.sim.internal.storm.StormTuple;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;

/**
 * Mirrors PeerLink and RemoteTasks: the way between tasks, which keeps its order under every fault.
 */
final class SimPeerLinks {
  private final Simulation world;
  private final List<BiFunction<String, List<Long>, List<Long>>> faults = new ArrayList<>();

  private record Control(Runnable delivery, int bytes) implements StormTuple {
    @Override
    public void deliver() {
      delivery.run();
    }
  }

  SimPeerLinks(Simulation world) {
    this.world = world;
  }

  /** A fault gets a message's kind and each of its copies' delay, and answers new delays. */
  void add(BiFunction<String, List<Long>, List<Long>> fault) {
    faults.add(fault);
  }

  void send(SimTask from, SimTask to, PeerMessage<SimTuple> message) {
    if (message instanceof PeerMessage.AboutPart<SimTuple> about) {
      noticePart(from, to, about);
    } else {
      notice(from, to, message);
    }
    if (from.party.life() == to.party.life()) {
      to.post(message);
      return;
    }
    int tupleBytes = StormTuple.HEADER_BYTES + world.stage.setup().keyBytes();
    int bytes =
        message instanceof PeerMessage.Packet<SimTuple> packet
            ? packet.bytes().length + packet.tuples().size() * tupleBytes
            : message instanceof PeerMessage.Part<SimTuple> part ? part.bytes().length : 0;
    carry(from, to, MessageKinds.ofPeer(message), bytes, () -> to.post(message));
  }

  /** To another worker, and there through the task's receive queue. */
  void carry(SimTask from, SimTask to, String kind, int bytes, Runnable delivery) {
    List<Long> delays = List.of(0L);
    for (BiFunction<String, List<Long>, List<Long>> fault : faults) {
      delays = fault.apply(kind, delays);
    }
    if (!delays.equals(List.of(0L))) {
      world
          .stage
          .trace()
          .detail(
              kind
                  + " from "
                  + from.party
                  + " to "
                  + to.party
                  + (delays.isEmpty() ? " is lost" : " is late by " + delays));
      long longest = delays.stream().reduce(0L, Math::max);
      from.operator.oracle.tell(invariant -> invariant.onDisturbed(longest));
    }
    Control tuple = new Control(delivery, StormTuple.HEADER_BYTES + bytes);
    delays.forEach(delay -> from.executor.storm().sendDirect(to.executor.storm(), tuple, delay));
  }

  private void noticePart(SimTask from, SimTask to, PeerMessage.AboutPart<SimTuple> message) {
    SimContext stage = world.stage;
    String what = MessageKinds.ofPeer(message) + " " + message.id().number();
    if (message instanceof PeerMessage.Part<SimTuple> part) {
      from.operator.parts.latest = part;
      stage.counts().add(CountedEvent.PARTS);
      stage
          .moments()
          .reach(ProtocolStep.PART, from.operator, from.party.epoch(), from.party::toString);
    } else if (message instanceof PeerMessage.PartReceipt<SimTuple> receipt) {
      what += " (" + ScenarioNames.of(receipt.verdict()) + ")";
      if (receipt.verdict() == PeerMessage.Verdict.REFUSED) {
        stage.counts().add(CountedEvent.REFUSED_PARTS);
        stage
            .moments()
            .reach(ProtocolStep.REFUSE, from.operator, from.party.epoch(), from.party::toString);
      } else if (receipt.verdict() == PeerMessage.Verdict.UNKNOWN) {
        stage.counts().add(CountedEvent.UNKNOWN_PARTS);
      }
    } else {
      stage.counts().add(CountedEvent.PROBES);
    }
    stage.trace().detail(what + " from " + from.party + " to " + to.party);
  }

  private void notice(SimTask from, SimTask to, PeerMessage<SimTuple> message) {
    SimContext stage = world.stage;
    long attempt = message.route().attempt();
    String what = MessageKinds.ofPeer(message);
    if (message instanceof PeerMessage.Packet<SimTuple> packet) {
      what += " " + packet.sequence() + " (" + ScenarioNames.of(packet.content()) + ")";
      noticePacket(from, to, packet);
    } else if (message instanceof PeerMessage.Probe) {
      stage.counts().add(CountedEvent.PROBES);
    } else if (message instanceof PeerMessage.Signal<SimTuple> signal) {
      what += " " + ScenarioNames.of(signal.meaning());
      if (signal.meaning() == PeerMessage.Meaning.GIVEN_UP) {
        from.operator.oracle.tell(invariant -> invariant.onGivenUp(from.party, attempt));
        boolean first =
            stage
                .moments()
                .reach(ProtocolStep.GIVE_UP, from.operator, attempt, from.party::toString);
        stage.counts().add(CountedEvent.GIVE_UPS, first ? 1 : 0);
      }
    }
    stage
        .trace()
        .detail(what + " of attempt " + attempt + " from " + from.party + " to " + to.party);
  }

  private void noticePacket(SimTask from, SimTask to, PeerMessage.Packet<SimTuple> packet) {
    SimContext stage = world.stage;
    long attempt = packet.route().attempt();
    switch (packet.content()) {
      case PART, END_OF_STATE, END_OF_PARCEL -> stage.counts().add(CountedEvent.LATER_CHUNKS);
      case END_OF_COPY -> {}
      case END_OF_CHANGES -> {
        Instruction.Begin open = from.party.open();
        // One that is sent again may be of a batch that is over.
        if (open != null && open.batch().attempt().number() == attempt) {
          from.operator.oracle.tell(invariant -> invariant.onShipped(from.party, to.party.index()));
        }
        stage.moments().reach(ProtocolStep.SHIP, from.operator, attempt, from.party::toString);
      }
      case TUPLES -> {
        packet
            .tuples()
            .forEach(
                tuple ->
                    stage.counts().add(CountedEvent.FORWARDED, tuple.forwardTo(to.party) ? 1 : 0));
        stage.moments().reach(ProtocolStep.FORWARD, from.operator, attempt, from.party::toString);
      }
    }
  }
}
