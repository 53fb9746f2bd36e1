package io.evenkeel.controller.internal.coordinator;

import io.evenkeel.protocol.internal.message.Directive;
import io.evenkeel.protocol.internal.message.ToWorker;
import io.evenkeel.protocol.internal.message.Wake;
import io.evenkeel.protocol.internal.wire.Fragment;
import io.evenkeel.protocol.internal.wire.Frame;
import java.util.List;
import java.util.stream.Stream;

/** Sends a coordinator's messages to workers, in its term's name. */
final class Post {
  /** Leaves each term a million numbers for every millisecond until the next. */
  private static final int NUMBER_BITS = 20;

  private final String address;
  private final long term;
  private final Roster roster;
  private final Newcomers newcomers;
  private long number;

  Post(String address, long term, Roster roster, Newcomers newcomers) {
    this.address = address;
    this.term = term;
    this.roster = roster;
    this.newcomers = newcomers;
    this.number = term << NUMBER_BITS;
  }

  long newNumber() {
    return number++;
  }

  void toAll(ToWorker message) {
    send(roster.members().filter(member -> !newcomers.includes(member)), message);
  }

  void toTask(int task, ToWorker message) {
    send(roster.members().filter(member -> member.parties().tasks().contains(task)), message);
  }

  void toWakers(Wake wake) {
    send(roster.members().filter(member -> member.parties().waker()), wake);
  }

  void send(Stream<Roster.Member> members, ToWorker message) {
    List<Roster.Member> recipients = members.toList();
    if (recipients.isEmpty()) {
      return;
    }
    for (Fragment fragment : Fragment.cut(newNumber(), new Directive(term, message))) {
      recipients.forEach(to -> to.link().tell(new Frame(address, to.worker(), fragment)));
    }
  }
}
