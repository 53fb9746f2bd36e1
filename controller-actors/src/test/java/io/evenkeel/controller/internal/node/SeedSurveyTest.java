package io.evenkeel.controller.internal.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.LinkedHashMap;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SeedSurveyTest {
  @ParameterizedTest
  @CsvSource({
    "IDLE, true",
    "IDLE IDLE IDLE, true",
    "UNKNOWN IDLE IDLE, true",
    "IDLE IDLE UNKNOWN, true",
    "UNKNOWN UNKNOWN IDLE IDLE IDLE, true",
    "IDLE UNKNOWN, true",
    "UNKNOWN IDLE, false",
    "IDLE UNKNOWN UNKNOWN, false",
    "IDLE IDLE SERVING, false"
  })
  void aClusterIsFoundedOnlyIfNoSeedServesAndMostAreKnownNotTo(String seeds, boolean may) {
    Map<NodeAddress, SeedSurvey.Answer> answers = new LinkedHashMap<>();
    for (String answer : seeds.split(" ", -1)) {
      answers.put(new NodeAddress("127.0.0.1", answers.size()), SeedSurvey.Answer.valueOf(answer));
    }

    assertThat(SeedSurvey.objection(answers).isEmpty()).isEqualTo(may);
  }
}
