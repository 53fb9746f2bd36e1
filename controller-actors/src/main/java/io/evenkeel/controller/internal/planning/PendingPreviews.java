package io.evenkeel.controller.internal.planning;

import io.evenkeel.planner.internal.model.RebalanceDecision;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.wire.Fragment;
import io.evenkeel.protocol.internal.wire.FragmentAssembler;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Dry runs that wait for the planner. One that it never answers just times out for the asker. */
final class PendingPreviews {
  private static final int MAX_WAITING = 16;

  private final MigrationScheduler.Channels channels;
  private final Map<Long, Waiting> waiting = new LinkedHashMap<>();

  private record Waiting(
      List<LoadReport> reports,
      FragmentAssembler<RebalanceDecision> replies,
      Consumer<Preview> answer) {}

  PendingPreviews(MigrationScheduler.Channels channels) {
    this.channels = channels;
  }

  void ask(PlannerActor.Question question, Consumer<Preview> answer) {
    if (waiting.size() == MAX_WAITING) {
      waiting.remove(waiting.keySet().iterator().next());
    }
    long number = channels.newNumber();
    waiting.put(
        number,
        new Waiting(question.reports(), new FragmentAssembler<>(RebalanceDecision.class), answer));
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
