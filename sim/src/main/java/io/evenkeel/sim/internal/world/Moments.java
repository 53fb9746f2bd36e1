package io.evenkeel.sim.internal.world;

import io.evenkeel.sim.internal.engine.Trace;
import io.evenkeel.sim.internal.scenario.Labels;
import io.evenkeel.sim.internal.scenario.Moment;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Tells those who wait for a step of the protocol, at the very point where it comes. */
final class Moments {
  private final Trace trace;
  private final Set<List<Object>> seen = new HashSet<>();
  private final Map<Moment, Integer> turns = new EnumMap<>(Moment.class);
  private final List<Waiter> waiters = new ArrayList<>();

  private record Waiter(Moment moment, int nth, Consumer<Operator> work) {}

  Moments(Trace trace) {
    this.trace = trace;
  }

  void on(Moment moment, int nth, Consumer<Operator> work) {
    waiters.add(new Waiter(moment, nth, work));
  }

  /** Counts only the first time that the step comes for this operator and occasion. */
  void reach(Moment moment, Operator operator, Object occasion, Supplier<String> story) {
    if (!seen.add(List.of(moment, operator.name, occasion))) {
      return;
    }
    int turn = turns.merge(moment, 1, Integer::sum);
    trace.note(Labels.of(moment) + " " + turn + ", operator " + operator.name + ": " + story.get());
    for (Waiter waiter : List.copyOf(waiters)) {
      if (waiter.moment() == moment && waiter.nth() == turn) {
        waiter.work().accept(operator);
      }
    }
  }
}
