package io.evenkeel.bridge.internal.keyed;

import io.evenkeel.bridge.internal.store.JdbcAddress;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * How long an operator keeps state, and where.
 *
 * @param window in intervals; 0 for none
 * @param expiryMillis how long a key may be idle; 0 for ever
 * @param database null to keep state in memory alone
 */
public record StateOptions(int window, long expiryMillis, @Nullable JdbcAddress database)
    implements Serializable {

  public static final StateOptions DEFAULTS = new StateOptions(0, 0, null);
}
