package io.evenkeel.protocol.internal.task;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class TaskStateTest {
  @Test
  void everyTransitionOutsideTheDiagramThrows() {
    List<TaskState<String, Long>> all =
        List.of(
            new TaskState.Starting<>(),
            new TaskState.Serving<>(),
            new TaskState.Migrating<>(null),
            new TaskState.Forwarding<>(null),
            new TaskState.Fenced<>("why"));
    Set<String> allowed =
        Set.of(
            "Starting>Serving",
            "Serving>Migrating",
            "Migrating>Serving",
            "Migrating>Forwarding",
            "Forwarding>Serving",
            "Starting>Fenced",
            "Serving>Fenced",
            "Migrating>Fenced",
            "Forwarding>Fenced",
            "Fenced>Fenced");

    for (TaskState<String, Long> from : all) {
      for (TaskState<String, Long> to : all) {
        if (allowed.contains(
            from.getClass().getSimpleName() + ">" + to.getClass().getSimpleName())) {
          assertThat(from.to(to)).isSameAs(to);
        } else {
          assertThatThrownBy(() -> from.to(to))
              .hasMessage("a task cannot go from " + from + " to " + to);
        }
      }
    }
  }
}
