package io.evenkeel.bench.internal.paper;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.evenkeel.protocol.internal.stats.Algorithm;
import io.evenkeel.sim.internal.snapshot.PlanScore;
import java.io.IOException;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class PaperBenchTest {
  @Test
  void withoutDriftThePlanFromTheHashIsTheLastToMoveAnything() {
    ParameterPoint still = PaperParameter.FLUCTUATION.set(ParameterPoint.of(5000), 0);

    for (Algorithm algorithm : List.of(Algorithm.MIXED, Algorithm.LEAN)) {
      PlanScore second = new RepeatedPlanning(still.with(algorithm)).next();

      assertThat(second.imbalanceBefore()).isLessThanOrEqualTo(1.08);
      assertThat(second.movedKeys()).isZero();
    }
  }

  @Test
  void stateIsTheCostOfExactlyTheWindow() {
    ParameterPoint scene = PaperParameter.WINDOW.set(ParameterPoint.of(1000), 3);

    assertThat(new RepeatedPlanning(scene).next().totalState())
        .isEqualTo(3 * Arrays.stream(scene.costs()).sum());
  }

  @Test
  void everyParameterGetsItsFiguresAndCharts() throws IOException {
    PaperFigures figures =
        PaperFigures.measure("test", new PaperFigures.Size(600, 1, 1, 5), step -> {});

    JsonNode json = new ObjectMapper().valueToTree(figures);
    assertThat(json.get("sweeps")).hasSize(PaperParameter.values().length);
    assertThat(json.at("/sweeps/0/algorithms/mixed/2/movedPercent").asDouble()).isPositive();
    assertThat(json.at("/tableGrowth/0.02")).hasSize(5);
    StringWriter page = new StringWriter();
    figures.page().writeTo(page);
    assertThat(page.toString()).contains("Plans against table limit", "<polyline");
    assertThat(figures.text()).contains("Skew under hashing", "mixed-bf");
  }
}
