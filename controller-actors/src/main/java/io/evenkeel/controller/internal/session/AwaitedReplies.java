package io.evenkeel.controller.internal.session;

import java.util.Collection;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/**
 * Those that a session has yet to hear from.
 *
 * @param senders during a pause, those who must pause: the losing tasks, or under protocol 1 the
 *     senders
 */
record AwaitedReplies(Set<Integer> senders, Set<Integer> tasks) {
  private static final int NAMED = 5;

  AwaitedReplies without(Collection<Integer> heardSenders, Collection<Integer> heardTasks) {
    return new AwaitedReplies(minus(senders, heardSenders), minus(tasks, heardTasks));
  }

  boolean nobody() {
    return senders.isEmpty() && tasks.isEmpty();
  }

  /**
   * Why a session that is stuck here gives up. Each format takes the numbers of those it awaits.
   */
  String complaint(String ofSenders, String ofTasks) {
    return senders.isEmpty()
        ? ofTasks.replace("%s", some(tasks))
        : ofSenders.replace("%s", some(senders));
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
