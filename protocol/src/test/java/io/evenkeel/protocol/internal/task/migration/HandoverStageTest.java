package io.evenkeel.protocol.internal.task.migration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class HandoverStageTest {
  @Test
  void everyTransitionOutsideTheDiagramThrows() {
    List<HandoverStage> all =
        List.of(
            new HandoverStage.Copying(),
            new HandoverStage.Paused(0),
            new HandoverStage.Forwarding(),
            new HandoverStage.GivenUp());
    Set<String> allowed =
        Set.of(
            "Copying>Paused",
            "Copying>Forwarding",
            "Copying>GivenUp",
            "Paused>Forwarding",
            "Paused>GivenUp");

    for (HandoverStage from : all) {
      for (HandoverStage to : all) {
        if (allowed.contains(
            from.getClass().getSimpleName() + ">" + to.getClass().getSimpleName())) {
          assertThat(from.to(to)).isSameAs(to);
        } else {
          assertThatThrownBy(() -> from.to(to))
              .hasMessage("a handover cannot go from " + from + " to " + to);
        }
      }
    }
  }
}
