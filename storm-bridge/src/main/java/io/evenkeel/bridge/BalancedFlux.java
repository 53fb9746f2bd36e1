package io.evenkeel.bridge;

import io.evenkeel.bridge.internal.flux.FluxFile;
import io.evenkeel.bridge.internal.flux.FluxOptions;
import io.evenkeel.bridge.internal.flux.FluxSettings;
import io.evenkeel.bridge.internal.topology.StormSettings;
import java.io.IOException;
import java.util.Map;
import org.apache.storm.StormSubmitter;
import org.apache.storm.generated.StormTopology;
import org.apache.storm.generated.SubmitOptions;
import org.apache.storm.generated.TopologyInitialStatus;
import org.apache.storm.thrift.TException;
import org.slf4j.LoggerFactory;

/**
 * Takes the place of {@code org.apache.storm.flux.Flux} in a {@code storm jar} command, and
 * balances the bolts that the YAML file names.
 *
 * <pre>
 * config:
 *   evenkeel.controllers: "http://controller:7420"
 *   evenkeel.bolts:
 *     count: {keyedFields: [counts]}
 * </pre>
 */
public final class BalancedFlux {
  private BalancedFlux() {}

  /** Submits the topology. It takes Flux's options. */
  public static void main(String[] args) throws TException {
    try {
      run(FluxOptions.parse(args));
    } catch (IllegalArgumentException | IOException e) {
      LoggerFactory.getLogger(BalancedFlux.class).debug("The topology was not submitted", e);
      System.err.println(
          e instanceof IOException ? "Cannot read " + e.getMessage() : e.getMessage());
      System.exit(1);
    }
  }

  /**
   * Balances a topology that Flux's {@code FluxBuilder} has built, as in a test.
   *
   * @param conf the file's configuration. Evenkeel's entries are removed from it.
   * @throws IllegalArgumentException if they are wrong, or a bolt cannot be balanced
   */
  public static StormTopology balance(StormTopology topology, Map<String, Object> conf) {
    StormSettings.check(conf);
    return FluxSettings.takeFrom(conf).apply(topology);
  }

  private static void run(FluxOptions options) throws IOException, TException {
    FluxFile file = FluxFile.read(options);
    Object named = file.conf().get(FluxSettings.BOLTS);
    StormTopology balanced = balance(file.topology(), file.conf());
    if (!options.quiet() && named instanceof Map<?, ?> bolts) {
      System.out.println("Evenkeel balances " + bolts.keySet() + " of '" + file.name() + "'");
    }
    if (!options.dryRun()) {
      StormSubmitter.submitTopology(
          file.name(),
          file.conf(),
          balanced,
          new SubmitOptions(
              options.inactive() ? TopologyInitialStatus.INACTIVE : TopologyInitialStatus.ACTIVE));
    }
  }
}
