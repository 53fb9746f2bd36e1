package io.evenkeel.controller.internal.planning;

import io.evenkeel.planner.internal.Decision;
import io.evenkeel.protocol.internal.stats.Report;
import io.evenkeel.protocol.internal.wire.Fragment;
import io.evenkeel.protocol.internal.wire.Reassembly;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Dry runs that wait for the planner. One that it never answers just times out for the asker. */
final class Previews {
  private static final int MAX_WAITING = 16;

  private final Balancer.Channels channels;
  private final Map<Long, Waiting> waiting = new LinkedHashMap<>();

  private record Waiting(
      List<Report> reports, Reassembly<Decision> replies, Consumer<Preview> answer) {}

  Previews(Balancer.Channels channels) {
    this.channels = channels;
  }

  void ask(PlannerActor.Question question, Consumer<Preview> answer) {
    if (waiting.size() == MAX_WAITING) {
      waiting.remove(waiting.keySet().iterator().next());
    }
    long number = channels.newNumber();
    waiting.put(number, new Waiting(question.reports(), new Reassembly<>(Decision.class), answer));
    Fragment.cut(number, question).forEach(channels::toPlanner);
  }

  void onReply(Fragment fragment) {
    Waiting asked = waiting.get(fragment.message());
    if (asked != null) {
      asked
          .replies()
          .add(fragment)
          .ifPresent(
              decision -> {
                waiting.remove(fragment.message());
                asked.answer().accept(Preview.of(decision.plan(), asked.reports()));
              });
    }
  }
}
