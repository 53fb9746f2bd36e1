package io.evenkeel.harness.internal.run;

import io.evenkeel.bridge.BalancedTopologyBuilder;
import io.evenkeel.bridge.Balancing;
import io.evenkeel.bridge.KeyedBolt;
import io.evenkeel.harness.internal.topology.BallastBolt;
import io.evenkeel.harness.internal.topology.MeteredBolt;
import io.evenkeel.harness.internal.topology.PlainBolt;
import io.evenkeel.harness.internal.topology.ResultReader;
import io.evenkeel.harness.internal.topology.RowIds;
import java.time.Duration;
import org.apache.storm.Config;
import org.apache.storm.topology.BoltDeclarer;
import org.apache.storm.topology.IBasicBolt;
import org.apache.storm.topology.TopologyBuilder;
import org.apache.storm.tuple.Fields;
import org.jspecify.annotations.Nullable;

/** Adds a job's bolts to a topology, under the run's grouping and with its meters. */
public record JobTopologyBuilder(TopologyBuilder builder, RunSetup setup, Balancing balancing) {
  /**
   * Adds one of the job's operators.
   *
   * @param reading null unless its final state is the job's result
   */
  public <S> BoltDeclarer operator(
      String id, KeyedBolt<S> bolt, Fields key, @Nullable ResultReader<S> reading) {
    boolean first = id.equals(setup.job().operators().get(0));
    KeyedBolt<?> metered =
        setup.stateBytes() == 0
            ? new MeteredBolt<>(bolt, setup.cost(), first, reading)
            : new MeteredBolt<>(
                new BallastBolt<>(bolt, setup.stateBytes()),
                setup.cost(),
                first,
                reading == null ? null : BallastBolt.checking(reading));
    return builder instanceof BalancedTopologyBuilder balanced
        ? balanced.setBolt(id, metered, setup.tasks(), balancing)
        : builder.setBolt(id, new PlainBolt<>(metered, key), setup.tasks());
  }

  /** Adds a run's only operator as the ordinary bolt that plain Storm gets, with keyed fields. */
  public BoltDeclarer ordinaryOperator(String id, KeyedBolt<Long> bolt, Fields key) {
    PlainBolt<Long> plain =
        new PlainBolt<>(new MeteredBolt<>(bolt, setup.cost(), true, ResultReader.counts()), key);
    return ((BalancedTopologyBuilder) builder)
        .setBolt(id, plain, setup.tasks(), setup.balancing().keyedFields("cells"));
  }

  /** Has Storm's ticks end an operator's intervals where Evenkeel does not. */
  public BoltDeclarer withIntervals(BoltDeclarer operator) {
    return builder instanceof BalancedTopologyBuilder
        ? operator
        : operator.addConfiguration(Config.TOPOLOGY_TICK_TUPLE_FREQ_SECS, 1);
  }

  /** Adds a bolt that splits the spout's rows. */
  public void splitter(String id, IBasicBolt bolt, String spout) {
    builder
        .setBolt(id, setup.exactlyOnce() ? RowIds.passedBy(bolt) : bolt, 2)
        .shuffleGrouping(spout);
  }

  /**
   * Adds a last bolt that has no wait, and whose keys never move. Its final state is the result.
   */
  public BoltDeclarer sink(String id, KeyedBolt<Long> bolt, Fields key, int tasks) {
    KeyedBolt<Long> metered = new MeteredBolt<>(bolt, Duration.ZERO, false, ResultReader.counts());
    return setup.exactlyOnce() && builder instanceof BalancedTopologyBuilder balanced
        ? balanced.setBolt(id, metered, tasks, balancing.manual().activeTasks(tasks))
        : builder.setBolt(id, new PlainBolt<>(metered, key), tasks);
  }

  /** Subscribes an operator to a sender by the run's grouping. */
  public void group(BoltDeclarer operator, String sender, Fields key) {
    switch (setup.grouping()) {
      case EVENKEEL, FIELDS -> operator.fieldsGrouping(sender, key);
      case PKG -> operator.partialKeyGrouping(sender, key);
      case SHUFFLE -> operator.shuffleGrouping(sender);
    }
  }
}
