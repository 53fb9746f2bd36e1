package io.evenkeel.controller.internal.coordinator;

import io.evenkeel.controller.internal.journal.CoordinatorState;
import io.evenkeel.controller.internal.journal.JournalEvent;
import java.util.List;
import java.util.function.Consumer;

/** What a coordinator does about a command: journal these events, if any, and only then act. */
record JournalEffect(List<JournalEvent> events, Consumer<CoordinatorState> then) {
  static final JournalEffect NOTHING = new JournalEffect(List.of(), state -> {});

  static JournalEffect journal(JournalEvent event, Consumer<CoordinatorState> then) {
    return new JournalEffect(List.of(event), then);
  }
}
