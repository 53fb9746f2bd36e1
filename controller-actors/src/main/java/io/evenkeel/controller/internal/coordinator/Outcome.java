package io.evenkeel.controller.internal.coordinator;

import io.evenkeel.controller.internal.journal.Event;
import io.evenkeel.controller.internal.journal.Ledger;
import java.util.List;
import java.util.function.Consumer;

/** What a coordinator does about a command: journal these events, if any, and only then act. */
record Outcome(List<Event> events, Consumer<Ledger> then) {
  static final Outcome NOTHING = new Outcome(List.of(), ledger -> {});

  static Outcome journal(Event event, Consumer<Ledger> then) {
    return new Outcome(List.of(event), then);
  }
}
