package io.evenkeel.controller.internal.coordinator;

import io.evenkeel.protocol.internal.message.CoordinatorDirective;
import io.evenkeel.protocol.internal.message.Protocol1;
import io.evenkeel.protocol.internal.message.ToWorker;
import io.evenkeel.protocol.internal.wire.Fragment;
import io.evenkeel.protocol.internal.wire.Frame;
import io.evenkeel.protocol.internal.wire.WireCodec;
import java.util.List;
import java.util.stream.Stream;

/** Sends a coordinator's messages to workers, in its term's name. */
final class WorkerMessenger {
  /** Leaves each term a million numbers for every millisecond until the next. */
  private static final int NUMBER_BITS = 20;

  private final String address;
  private final long term;
  private final WorkerRegistry workers;
  private final UnconfirmedWorkers unconfirmed;
  private long number;

  WorkerMessenger(
      String address, long term, WorkerRegistry workers, UnconfirmedWorkers unconfirmed) {
    this.address = address;
    this.term = term;
    this.workers = workers;
    this.unconfirmed = unconfirmed;
    this.number = term << NUMBER_BITS;
  }

  /** The link protocol of the workers, who all run one submission's code. */
  int protocol() {
    return workers
        .members()
        .mapToInt(member -> member.heartbeat().protocol())
        .min()
        .orElse(WireCodec.VERSION);
  }

  long newNumber() {
    return number++;
  }

  void toAll(ToWorker message) {
    send(workers.members().filter(member -> !unconfirmed.includes(member)), message);
  }

  void toTask(int task, ToWorker message) {
    send(workers.members().filter(member -> member.parties().tasks().contains(task)), message);
  }

  void toWakers(Protocol1.Wake wake) {
    send(workers.members().filter(member -> member.parties().waker()), wake);
  }

  void send(Stream<WorkerRegistry.Member> members, ToWorker message) {
    List<WorkerRegistry.Member> recipients = members.toList();
    if (recipients.isEmpty()) {
      return;
    }
    for (Fragment fragment : Fragment.cut(newNumber(), new CoordinatorDirective(term, message))) {
      recipients.forEach(to -> to.link().tell(new Frame(address, to.worker(), fragment)));
    }
  }
}
