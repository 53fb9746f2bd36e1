package io.evenkeel.bridge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.storm.bolt.JoinBolt;
import org.apache.storm.coordination.CoordinatedBolt;
import org.apache.storm.generated.StormTopology;
import org.apache.storm.testing.TestWordSpout;
import org.apache.storm.topology.BasicBoltExecutor;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.topology.BoltDeclarer;
import org.apache.storm.topology.IComponent;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.topology.TopologyBuilder;
import org.apache.storm.topology.base.BaseBasicBolt;
import org.apache.storm.topology.base.BaseWindowedBolt;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class BalancedTopologyBuilderTest {
  private static final Fields WORD = new Fields("word");

  private final BalancedTopologyBuilder builder = new BalancedTopologyBuilder("localhost:7420");
  private final BoltDeclarer count = builder.setBolt("count", new Idle(), 2);

  @BeforeEach
  void addSpout() {
    builder.setSpout("words", new TestWordSpout());
  }

  @Test
  void buildingTwiceGivesTheSameWiring() {
    count.fieldsGrouping("words", WORD);

    assertThat(builder.createTopology().get_bolts().get("count").get_common().get_inputs())
        .isEqualTo(builder.createTopology().get_bolts().get("count").get_common().get_inputs());
  }

  @Test
  void aBoltWithNoInputIsRefused() {
    assertRefused("'count' has no input");
  }

  @Test
  void anInputWithNoKeyIsRefused() {
    count.shuffleGrouping("words");
    assertRefused("must read stream 'default' of 'words' with fieldsGrouping");
  }

  @Test
  void aMissingFieldIsRefusedWithThoseThereAre() {
    count.fieldsGrouping("words", new Fields("wrod"));
    assertRefused("keyed by 'wrod', but stream 'default' of 'words' has [word]");
  }

  @Test
  void aMissingComponentIsRefused() {
    count.fieldsGrouping("nobody", WORD);
    assertRefused("'nobody', which is not in the topology");
  }

  @Test
  void moreActiveTasksThanThereAreIsRefused() {
    builder
        .setBolt("big", new Idle(), 2, Balancing.defaults().activeTasks(4))
        .setNumTasks(3)
        .fieldsGrouping("words", WORD);
    assertRefused("'big' has 3 tasks, so 4 cannot be active");
  }

  @Test
  void aMissingStreamIsRefused() {
    count.fieldsGrouping("words", "other", WORD);
    assertRefused("declares no such stream");
  }

  @Test
  void producerBatchesAreRefusedBeforeSubmission() {
    count.fieldsGrouping("words", WORD);

    assertThatThrownBy(() -> builder.createTopology(Map.of("topology.producer.batch.size", 8)))
        .hasMessageContaining("topology.producer.batch.size is 8");
  }

  @Test
  void aWrongSettingIsRefusedWhereItIsSet() {
    Balancing defaults = Balancing.defaults();

    assertThatThrownBy(() -> defaults.tolerance(-1)).hasMessageContaining("tolerance");
    assertThatThrownBy(() -> defaults.algorithm("best")).hasMessageContaining("mixed");
    assertThatThrownBy(() -> defaults.window(0)).hasMessageContaining("window");
    assertThatThrownBy(() -> defaults.maxBatchLoad(2)).hasMessageContaining("at most 1");
  }

  @Test
  void exactlyOnceWithoutAStoreIsRefused() {
    balance(new Idle(), Balancing.defaults().exactlyOnce("word"));
    assertRefused("'other' is exactlyOnce, so it needs a database");
  }

  @Test
  void aMissingIdFieldIsRefusedWithThoseThereAre() {
    balance(
        new Idle(),
        Balancing.defaults().exactlyOnce("offset").store(StateStore.jdbc("jdbc:h2:mem:ids")));
    assertRefused("takes its ids from 'offset', but stream 'default' of 'words' has [word]");
  }

  @Test
  void aWindowedBoltCannotBeExactlyOnce() {
    Balancing once =
        Balancing.defaults()
            .shards(2)
            .exactlyOnce("word")
            .store(StateStore.jdbc("jdbc:h2:mem:ids"));
    builder
        .setBolt(
            "other",
            new JoinBolt("words", "word")
                .select("word")
                .withTumblingWindow(BaseWindowedBolt.Count.of(2)),
            2,
            once)
        .fieldsGrouping("words", WORD);
    count.fieldsGrouping("words", WORD);
    assertRefused("cannot be exactlyOnce");
  }

  @Test
  void settingsForIdsNeedExactlyOnce() {
    balance(new Idle(), Balancing.defaults().emitIds("id"));
    assertRefused("need Balancing.exactlyOnce");
    assertThatThrownBy(() -> Balancing.defaults().exactlyOnce()).hasMessageContaining("fields");
    assertThatThrownBy(() -> Balancing.defaults().idHorizon(Duration.ZERO))
        .hasMessageContaining("1 ms");
  }

  @Test
  void aWrongKeyedFieldIsRefusedWithThoseThereAre() {
    balance(new Ordinary(), Balancing.defaults().keyedFields("cuonts"));
    assertRefused("'other' has no field 'cuonts'");
    assertRefused("are [counts, total]");
  }

  @Test
  void aStaticKeyedFieldIsRefused() {
    balance(new Ordinary(), Balancing.defaults().keyedFields("SHARED"));
    assertRefused("static field 'SHARED', which all tasks of a worker share");
  }

  @Test
  void anOrdinaryBoltMustNameItsFields() {
    balance(new Ordinary(), Balancing.defaults().shards(8));
    assertRefused("'other' needs Balancing.keyedFields");
  }

  @Test
  void everyKeyedFieldNeedsAMergeIfOneHasIt() {
    balance(
        new Ordinary(),
        Balancing.defaults().keyedFields("counts", "total").<Long>merge("total", Long::sum));
    assertRefused(
        "has merges for [total], but needs one for each of its keyed fields, [counts, total]");
  }

  @Test
  void aKeyedBoltTakesNoMergeForFields() {
    balance(new Idle(), Balancing.defaults().<Long>merge("total", Long::sum));
    assertRefused("Let it extend MergeableBolt");
  }

  @Test
  void anOrdinaryBoltHasNoWindowOfIntervals() {
    balance(new Ordinary(), Balancing.defaults().keyedFields("counts").window(2));
    assertRefused("cannot have a window of intervals");
  }

  @Test
  void aKeyedBoltHasNoShards() {
    balance(new Idle(), Balancing.defaults().shards(8));
    assertRefused("neither keyedFields nor shards");
  }

  @Test
  void aBoltOfDrpcIsRefused() {
    balance(
        new CoordinatedBolt(new BasicBoltExecutor(new Ordinary())),
        Balancing.defaults().keyedFields());
    assertRefused("belongs to Trident or DRPC");
  }

  @Test
  void aKeyedBoltThatWouldDropItsSideInputIsRefused() {
    builder.setSpout("rules", new TestWordSpout());
    count.fieldsGrouping("words", WORD).allGrouping("rules");
    assertRefused("must override onSideInput");
  }

  @Test
  void aBuiltTopologyIsBalancedOnceByTheNamesOfItsBolts() {
    TopologyBuilder plain = new TopologyBuilder();
    plain.setSpout("words", new TestWordSpout());
    plain.setBolt("count", new Ordinary(), 2).fieldsGrouping("words", WORD);
    StormTopology built = plain.createTopology();
    StormTopology before = built.deepCopy();
    Balancing counts = Balancing.defaults().keyedFields("counts");
    TopologyBalancer balancer = new TopologyBalancer("localhost:7420").balance("count", counts);

    StormTopology balanced = balancer.apply(built);

    assertThat(built).isEqualTo(before);
    assertThatThrownBy(() -> balancer.apply(balanced)).hasMessageContaining("balanced already");
    assertThatThrownBy(() -> balancer.balance("cuont", counts).apply(built))
        .hasMessageContaining("'cuont' is not in the topology, whose bolts are [count]");
  }

  @Test
  void balancingNothingAndTicksForAKeyedBoltGetAWarning() {
    count.fieldsGrouping("words", WORD).addConfiguration("topology.tick.tuple.freq.secs", 1);
    assertThat(LoggedWarnings.during(builder::createTopology))
        .singleElement()
        .asString()
        .contains("'count' asks for tick tuples");
    assertThat(LoggedWarnings.during(new BalancedTopologyBuilder("localhost:7420")::createTopology))
        .singleElement()
        .asString()
        .contains("balances no bolt");
  }

  private void balance(IComponent bolt, Balancing balancing) {
    count.fieldsGrouping("words", WORD);
    builder.setBolt("other", bolt, 2, balancing).fieldsGrouping("words", WORD);
  }

  private static final class Ordinary extends BaseBasicBolt {
    static final List<String> SHARED = List.of();
    final Map<String, Long> counts = new HashMap<>();
    long total;

    @Override
    public void execute(Tuple input, BasicOutputCollector collector) {}

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {}
  }

  private void assertRefused(String cause) {
    assertThatThrownBy(builder::createTopology)
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(cause);
  }

  private static final class Idle extends KeyedBolt<Long> {
    @Override
    public void execute(Tuple input, KeyedState<Long> state, BasicOutputCollector collector) {}
  }
}
