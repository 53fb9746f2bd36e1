package io.evenkeel.bench.internal.storm;

import io.evenkeel.harness.internal.run.Job;
import io.evenkeel.harness.internal.run.JobTopologyBuilder;
import io.evenkeel.harness.internal.run.RunSetup;
import io.evenkeel.harness.internal.topology.RowUnpacker;
import java.util.List;
import java.util.Map;
import org.apache.storm.Config;

/** A job with the benchmark's settings for Storm, and perhaps a fixed rate. */
record TunedJob(Job job, double rate, int maxPending, Map<String, Object> settings) implements Job {
  @Override
  public void configure(Config conf) {
    conf.setMaxSpoutPending(maxPending / RunSetup.SPOUTS);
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
