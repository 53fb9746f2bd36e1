package io.evenkeel.integration.support;

import org.apache.storm.Config;

/** Settings for a topology that shares two cores with other tests. */
public final class QuietConfig {
  private QuietConfig() {}

  /** Idle bolts sleep at once. Storm would have each poll its queue some 20,000 times a second. */
  public static Config create() {
    Config conf = new Config();
    conf.put(Config.TOPOLOGY_BOLT_WAIT_PROGRESSIVE_LEVEL2_COUNT, 0);
    return conf;
  }
}
