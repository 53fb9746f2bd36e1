package io.evenkeel.bench.internal.storm;

import io.evenkeel.harness.internal.run.Job;
import io.evenkeel.harness.internal.run.JobTopologyBuilder;
import io.evenkeel.harness.internal.run.RunSetup;
import io.evenkeel.harness.internal.topology.RowUnpacker;
import java.util.List;
import java.util.Map;
import org.apache.storm.Config;

/** A job with the benchmark's settings for Storm, and perhaps a fixed rate. */
record TunedJob(
    Job job, BenchWorkload.Traffic traffic, int maxPending, Map<String, Object> settings)
    implements Job {
  @Override
  public double rate() {
    return traffic.rate();
  }

  @Override
  public boolean acked() {
    return traffic.acked();
  }

  @Override
  public void configure(Config conf) {
    if (acked()) {
      conf.setMaxSpoutPending(maxPending / RunSetup.SPOUTS);
    }
    if (!traffic.polling()) {
      conf.put(Config.TOPOLOGY_BOLT_WAIT_PROGRESSIVE_LEVEL2_COUNT, 0);
    }
    // All tuples cost the same, so plain turns make shuffle the ideal, and load estimates do not.
    conf.put(Config.TOPOLOGY_DISABLE_LOADAWARE_MESSAGING, true);
    conf.putAll(settings);
  }

  @Override
  public String label() {
    return job.label();
  }

  @Override
  public List<String> operators() {
    return job.operators();
  }

  @Override
  public RowUnpacker unpacker(List<String> fields) {
    return job.unpacker(fields);
  }

  @Override
  public void wire(JobTopologyBuilder wiring, String spout, List<String> fields) {
    job.wire(wiring, spout, fields);
  }

  @Override
  public int eventsOf(List<String> row) {
    return job.eventsOf(row);
  }

  @Override
  public Twin twin() {
    return job.twin();
  }
}
