package io.evenkeel.bridge.internal.flux;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.evenkeel.bridge.BalancedFlux;
import io.evenkeel.bridge.Balancing;
import io.evenkeel.bridge.FieldMerge;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.storm.generated.GlobalStreamId;
import org.apache.storm.generated.StormTopology;
import org.apache.storm.shade.org.yaml.snakeyaml.Yaml;
import org.apache.storm.testing.TestWordCounter;
import org.apache.storm.testing.TestWordSpout;
import org.apache.storm.topology.TopologyBuilder;
import org.apache.storm.tuple.Fields;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BalancedFluxTest {
  private static final String CONTROLLERS = "evenkeel.controllers: 'http://127.0.0.1:7420'\n";

  @Test
  void everySettingOfBalancingCanBeWrittenAndNoneIsLeftInTheConfiguration() {
    Map<String, Object> conf =
        parse(
            CONTROLLERS
                + """
                topology.workers: 2
                evenkeel.token: 0123456789abcdef0123456789abcdef
                evenkeel.bolts:
                  count:
                    keyedFields: [counts]
                    merge: {counts: io.evenkeel.bridge.internal.flux.BalancedFluxTest$AddCounts}
                    shards: 16
                    interval: 500ms
                    expireAfter: 2h
                    store: {jdbc: "jdbc:postgresql://127.0.0.1/state", passwordFromEnv: STATE_PASSWORD}
                    activeTasks: 2
                    manual: true
                    algorithm: mixed
                    tolerance: 0.1
                    beta: 1
                    maxTableSize: 10
                    degree: 4
                    migrationTimeout: 1m
                    maxBatchBytes: 5000000000
                    maxBatchLoad: 0.5
                    maxHeldTuples: 100
                """);
    StormTopology balanced = BalancedFlux.balance(wordCount(), conf);
    assertThat(conf).containsOnlyKeys("topology.workers");
    assertThat(
            balanced
                .get_bolts()
                .get("count")
                .get_common()
                .get_inputs()
                .get(new GlobalStreamId("words", "default"))
                .is_set_custom_serialized())
        .isTrue();

    List<String> methods =
        Stream.of(Balancing.class.getMethods())
            .filter(method -> method.getReturnType() == Balancing.class)
            .map(Method::getName)
            .filter(name -> !name.equals("defaults"))
            .toList();
    assertThatThrownBy(() -> BoltSettings.read("count", Map.of("other", 1)))
        .hasMessageContainingAll(methods.toArray(String[]::new));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          evenkeel.bolt: {count: {}}                                     | config has 'evenkeel.bolt', but
          evenkeel: {bolts: {}}                                          | config has 'evenkeel', but
          evenkeel.bolts: [count]                                        | config needs evenkeel.bolts, a map
          evenkeel.bolts: {count: [counts]}                              | evenkeel.bolts.count must be a map
          evenkeel.bolts: {count: {keyedField: counts}}                  | there is no setting 'keyedField'
          evenkeel.bolts: {count: {keyedFields: }}                       | count.keyedFields: must be a name, not null
          evenkeel.bolts: {count: {shards: 1.5}}                         | count.shards: must be a whole number, not 1.5
          evenkeel.bolts: {count: {merge: counts}}                       | count.merge: must be a map from each
          evenkeel.bolts: {count: {merge: {counts: java.lang.String}}}   | String must be a public FieldMerge
          evenkeel.bolts: {count: {shards: 0}}                           | count.shards: shards must be from 1
          evenkeel.bolts: {count: {interval: 10}}                        | count.interval: must be a duration such as
          evenkeel.bolts: {count: {store: {url: x}}}                     | count.store: must be memory, a JDBC URL
          evenkeel.bolts: {count: }                                      | needs Balancing.keyedFields
          evenkeel.bolts: {count: {keyedFields: count}}                  | has no field 'count'
          evenkeel.bolts: {counter: {keyedFields: counts}}               | whose bolts are [count]
          evenkeel.bolts: {count: {keyedFields: counts, activeTasks: 4}} | has 3 tasks, so 4 cannot be active
          topology.producer.batch.size: 5                                | topology.producer.batch.size
          """)
  void aMistakeIsNamed(String yaml, String message) {
    assertThatThrownBy(() -> BalancedFlux.balance(wordCount(), parse(CONTROLLERS + yaml)))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(message);
  }

  @Test
  void theControllerMustBeNamed() {
    assertThatThrownBy(
            () -> BalancedFlux.balance(wordCount(), parse("evenkeel.bolts: {count: {}}")))
        .hasMessageContaining("needs evenkeel.controllers");
  }

  @Test
  void takesFluxsOptions() {
    assertThat(
            FluxOptions.parse(
                "--remote",
                "-R",
                "-s",
                "100",
                "/a.yaml",
                "--filter",
                "/dev.properties",
                "-e",
                "-i"))
        .isEqualTo(new FluxOptions("/a.yaml", true, "/dev.properties", true, false, true, false));
    assertThatThrownBy(() -> FluxOptions.parse("--dry", "a.yaml"))
        .hasMessageStartingWith("There is no option --dry. Usage:");
    assertThatThrownBy(() -> FluxOptions.parse("a.yaml", "-f"))
        .hasMessageStartingWith("-f needs a value");
    assertThatThrownBy(FluxOptions::parse).hasMessageStartingWith("Name one YAML file, not 0");
  }

  @Test
  void aJarWithoutFluxIsToldWhatItLacks() {
    assertThatThrownBy(() -> FluxFile.read(FluxOptions.parse("a.yaml")))
        .hasMessageContaining("org.apache.storm:flux-core");
  }

  private static Map<String, Object> parse(String yaml) {
    return new Yaml().load(yaml);
  }

  public static final class AddCounts implements FieldMerge<Map<String, Integer>> {
    @Override
    public Map<String, Integer> merge(Map<String, Integer> a, Map<String, Integer> b) {
      b.forEach((word, count) -> a.merge(word, count, Integer::sum));
      return a;
    }
  }

  private static StormTopology wordCount() {
    TopologyBuilder builder = new TopologyBuilder();
    builder.setSpout("words", new TestWordSpout());
    builder.setBolt("count", new TestWordCounter(), 3).fieldsGrouping("words", new Fields("word"));
    return builder.createTopology();
  }
}
