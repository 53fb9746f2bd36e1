package io.evenkeel.bench.internal.storm;

import io.evenkeel.bridge.KeyedBolt;
import io.evenkeel.bridge.KeyedState;
import io.evenkeel.harness.internal.run.CountingJob;
import io.evenkeel.harness.internal.run.Job;
import io.evenkeel.harness.internal.run.JobTopologyBuilder;
import io.evenkeel.harness.internal.run.RunSetup;
import io.evenkeel.harness.internal.topology.PartialBolt;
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
    return CountingJob.COUNT.label();
  }

  @Override
  public void wire(JobTopologyBuilder wiring, String spout, List<String> fields) {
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
    return CountingJob.COUNT.twin();
  }
}
