package io.evenkeel.bridge.internal.flux;

import io.evenkeel.bridge.TopologyBalancer;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The entries of a YAML file's {@code config} that are Evenkeel's. */
public final class FluxSettings {
  private static final String PREFIX = "evenkeel.";
  private static final String CONTROLLERS = PREFIX + "controllers";
  public static final String BOLTS = PREFIX + "bolts";
  private static final String TOKEN = PREFIX + "token";
  private static final String CERTIFICATES = PREFIX + "trustedCertificates";
  private static final List<String> NAMES = List.of(CONTROLLERS, BOLTS, TOKEN, CERTIFICATES);

  private FluxSettings() {}

  /** Removes the entries as it reads them: they may hold secrets, and Storm's UI shows the rest. */
  public static TopologyBalancer takeFrom(Map<String, Object> conf) {
    for (Object name : conf.keySet()) {
      if ((name + ".").startsWith(PREFIX) && !NAMES.contains(String.valueOf(name))) {
        throw new IllegalArgumentException(
            "config has '" + name + "', but Evenkeel's settings are " + NAMES);
      }
    }
    String controllers = take(conf, CONTROLLERS);
    if (controllers == null) {
      throw new IllegalArgumentException(
          "config needs " + CONTROLLERS + ", such as \"http://controller:7420\"");
    }
    TopologyBalancer balancer = new TopologyBalancer(controllers);
    Optional.ofNullable(take(conf, TOKEN)).ifPresent(balancer::token);
    Optional.ofNullable(take(conf, CERTIFICATES))
        .map(Path::of)
        .ifPresent(balancer::trustedCertificates);
    if (!(conf.remove(BOLTS) instanceof Map<?, ?> bolts) || bolts.isEmpty()) {
      throw new IllegalArgumentException(
          "config needs "
              + BOLTS
              + ", a map from ids to settings, such as {count: {keyedFields: [counts]}}");
    }
    bolts.forEach(
        (id, entry) ->
            balancer.balance(String.valueOf(id), BoltSettings.read(BOLTS + "." + id, entry)));
    return balancer;
  }

  private static @Nullable String take(Map<String, Object> conf, String name) {
    Object value = conf.remove(name);
    if (value != null && !(value instanceof String)) {
      throw new IllegalArgumentException(name + " must be a string");
    }
    return (String) value;
  }
}
