package io.evenkeel.controller.internal.session;

import java.util.Collection;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** The senders and tasks that a session has yet to hear from. */
record AwaitedReplies(Set<Integer> senders, Set<Integer> tasks) {
  private static final int NAMED = 5;

  AwaitedReplies without(Collection<Integer> heardSenders, Collection<Integer> heardTasks) {
    return new AwaitedReplies(minus(senders, heardSenders), minus(tasks, heardTasks));
  }

  boolean nobody() {
    return senders.isEmpty() && tasks.isEmpty();
  }

  /** Why a session that is stuck here gives up. */
  String complaint() {
    return senders.isEmpty()
        ? "the state for task " + some(tasks) + " did not arrive in time"
        : "sender " + some(senders) + " did not pause in time";
  }

  private static String some(Set<Integer> numbers) {
    return numbers.stream().limit(NAMED).map(String::valueOf).collect(Collectors.joining(", "))
        + (numbers.size() > NAMED ? " and others" : "");
  }

  private static Set<Integer> minus(Set<Integer> numbers, Collection<Integer> heard) {
    Set<Integer> rest = new TreeSet<>(numbers);
    heard.forEach(rest::remove);
    return rest;
  }
}
