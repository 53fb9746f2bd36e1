package io.evenkeel.cli.internal.bench.storm;

import io.evenkeel.bridge.KeyedBolt;
import io.evenkeel.bridge.KeyedState;
import io.evenkeel.cli.internal.harness.PartialBolt;
import io.evenkeel.cli.internal.run.Counting;
import io.evenkeel.cli.internal.run.Job;
import io.evenkeel.cli.internal.run.RunSetup;
import io.evenkeel.cli.internal.run.Wiring;
import java.time.Duration;
import java.util.List;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;

/** A count under partial key grouping. Its merge stage has a task of its own, and no wait. */
record MergedCount(Duration period) implements Job {
  private static final class Merge extends KeyedBolt<Long> {
    private static final long serialVersionUID = 1;

    @Override
    public void execute(Tuple input, KeyedState<Long> count, BasicOutputCollector collector) {
      count.set(count.getOrDefault(0L) + input.getLongByField("count"));
    }
  }

  @Override
  public String label() {
    return Counting.COUNT.label();
  }

  @Override
  public void wire(Wiring wiring, String spout, List<String> fields) {
    RunSetup setup = wiring.setup();
    PartialBolt partial = new PartialBolt(setup.cost(), period);
    wiring.group(
        wiring.builder().setBolt(label(), partial, setup.tasks()), spout, new Fields(fields));
    Fields key = new Fields("key");
    wiring.sink("merge", new Merge(), key, 1).fieldsGrouping(label(), key);
  }

  @Override
  public int eventsOf(List<String> row) {
    return 1;
  }

  @Override
  public Twin twin() {
    return Counting.COUNT.twin();
  }
}
