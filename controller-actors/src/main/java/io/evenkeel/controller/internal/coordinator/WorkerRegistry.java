package io.evenkeel.controller.internal.coordinator;

import akka.actor.typed.ActorRef;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.message.ToCoordinator.Heartbeat;
import io.evenkeel.protocol.internal.message.WorkerProgress;
import io.evenkeel.protocol.internal.message.WorkerRoles;
import io.evenkeel.protocol.internal.wire.Frame;
import io.evenkeel.protocol.internal.worker.CoordinatorFollower;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Which worker runs each sender and task now, and the way to reach it. */
final class WorkerRegistry {
  /** A worker that is silent this long has no claim on its senders and tasks. */
  static final long SILENCE_MILLIS = 10 * CoordinatorFollower.HEARTBEAT_MILLIS;

  private final OperatorSpec spec;
  private final SortedMap<Long, Member> members = new TreeMap<>();

  record Member(long worker, ActorRef<Frame> link, Heartbeat heartbeat, long heardMillis) {
    WorkerRoles parties() {
      return heartbeat.parties();
    }
  }

  enum Admission {
    KNOWN,
    NEW,
    /** A worker that started later runs its senders or tasks. */
    SUPERSEDED
  }

  WorkerRegistry(OperatorSpec spec) {
    this.spec = spec;
  }

  Admission admit(Member member) {
    if (members.replace(member.worker(), member) != null) {
      return Admission.KNOWN;
    }
    List<Member> rivals =
        members.values().stream()
            .filter(other -> other.parties().overlaps(member.parties()))
            .toList();
    // Silence counts too, or a machine with a slow clock could never replace a dead worker.
    if (rivals.stream()
        .anyMatch(rival -> rival.worker() > member.worker() && !silent(rival, member))) {
      return Admission.SUPERSEDED;
    }
    rivals.forEach(rival -> members.remove(rival.worker()));
    members.values().removeIf(other -> other.parties().count() == 0 && silent(other, member));
    members.put(member.worker(), member);
    return Admission.NEW;
  }

  boolean contains(long worker) {
    return members.containsKey(worker);
  }

  /** Whether every sender and task has a worker. No two members share one. */
  boolean complete() {
    return members().mapToInt(member -> member.parties().count()).sum()
        == spec.senders() + spec.tasks();
  }

  Stream<Member> members() {
    return members.values().stream();
  }

  /** Whether one worker runs every sender and task, has a routing, and is not in this attempt. */
  boolean hasSoleWorkerOutside(long attempt) {
    return members()
        .filter(member -> member.parties().count() == spec.senders() + spec.tasks())
        .map(member -> member.heartbeat().standing())
        .anyMatch(
            standing -> standing != null && !(standing.open() && standing.attempt() == attempt));
  }

  /**
   * The standing that has followed the migrations furthest. The attempt comes before the epoch: a
   * zombie may have heard of a commit that the journal then lost, and that all others aborted.
   */
  WorkerProgress latest() {
    return members()
        .filter(member -> member.parties().count() > 0)
        .map(member -> member.heartbeat().standing())
        .filter(Objects::nonNull)
        .max(
            Comparator.comparingLong(WorkerProgress::attempt)
                .thenComparingLong(WorkerProgress::epoch))
        .orElse(new WorkerProgress(0, 0, false));
  }

  private static boolean silent(Member member, Member now) {
    return now.heardMillis() - member.heardMillis() > SILENCE_MILLIS;
  }
}
