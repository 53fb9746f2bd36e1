package io.evenkeel.integration.storm;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.bridge.Balancing;
import io.evenkeel.examples.WordCount;
import org.apache.storm.generated.GlobalStreamId;
import org.apache.storm.generated.StormTopology;
import org.apache.storm.testing.TestWordSpout;
import org.junit.jupiter.api.Test;

class WordCountTest {
  @Test
  void theExampleKeepsStormsOwnComponentsAndAddsNoHop() {
    StormTopology topology =
        WordCount.topology(new TestWordSpout(), "localhost:7420", 4, Balancing.defaults());

    assertThat(topology.get_bolts()).containsOnlyKeys("split", "count");
    assertThat(topology.get_bolts().get("count").get_common().get_inputs())
        .hasEntrySatisfying(
            new GlobalStreamId("split", "default"),
            grouping -> assertThat(grouping.is_set_custom_serialized()).isTrue());
  }
}
