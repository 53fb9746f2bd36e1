package io.evenkeel.sim.internal.world;

import io.evenkeel.sim.internal.engine.EventTrace;
import io.evenkeel.sim.internal.scenario.ProtocolStep;
import io.evenkeel.sim.internal.scenario.ScenarioNames;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Tells those who wait for a step of the protocol, at the very point where it comes. */
final class StepNotifier {
  private final EventTrace trace;
  private final Set<List<Object>> seen = new HashSet<>();
  private final Map<ProtocolStep, Integer> turns = new EnumMap<>(ProtocolStep.class);
  private final List<Waiter> waiters = new ArrayList<>();

  private record Waiter(ProtocolStep moment, int nth, Consumer<SimOperator> work) {}

  StepNotifier(EventTrace trace) {
    this.trace = trace;
  }

  void on(ProtocolStep moment, int nth, Consumer<SimOperator> work) {
    waiters.add(new Waiter(moment, nth, work));
  }

  /**
   * Counts only the first time that the step comes for this operator and occasion, and says whether
   * this is it.
   */
  boolean reach(
      ProtocolStep moment, SimOperator operator, Object occasion, Supplier<String> story) {
    if (!seen.add(List.of(moment, operator.name, occasion))) {
      return false;
    }
    int turn = turns.merge(moment, 1, Integer::sum);
    trace.note(
        ScenarioNames.of(moment) + " " + turn + ", operator " + operator.name + ": " + story.get());
    for (Waiter waiter : List.copyOf(waiters)) {
      if (waiter.moment() == moment && waiter.nth() == turn) {
        waiter.work().accept(operator);
      }
    }
    return true;
  }
}
