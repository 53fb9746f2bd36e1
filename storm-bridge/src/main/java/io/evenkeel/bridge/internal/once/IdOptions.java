package io.evenkeel.bridge.internal.once;

import java.io.Serializable;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * What a user has said about exactly once.
 *
 * @param fields those that make up an input's id; empty for at least once
 * @param horizonMillis for how long an id is remembered
 * @param outputField the field that is added to each stream for its outputs' ids; null for none
 */
public record IdOptions(List<String> fields, long horizonMillis, @Nullable String outputField)
    implements Serializable {
  public static final IdOptions NONE = new IdOptions(List.of(), TimeUnit.MINUTES.toMillis(5), null);

  public boolean exactlyOnce() {
    return !fields.isEmpty();
  }

  public IdOptions withFields(List<String> names) {
    return new IdOptions(names, horizonMillis, outputField);
  }

  public IdOptions withHorizon(long millis) {
    return new IdOptions(fields, millis, outputField);
  }

  public IdOptions withOutputField(String name) {
    return new IdOptions(fields, horizonMillis, name);
  }
}
