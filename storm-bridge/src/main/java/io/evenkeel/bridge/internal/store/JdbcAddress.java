package io.evenkeel.bridge.internal.store;

import java.io.Serializable;
import java.sql.SQLException;
import java.util.Locale;
import java.util.Objects;
import java.util.Properties;
import org.jspecify.annotations.Nullable;

/**
 * A store's database. It travels inside the serialised bolt, and never in the topology's
 * configuration, which Storm logs and shows.
 *
 * @param passwordVariable the environment variable with the password, if the URL has none
 */
public record JdbcAddress(String url, @Nullable String passwordVariable) implements Serializable {

  public static final String PASSWORD_VARIABLE = "EVENKEEL_STORE_PASSWORD";

  public JdbcAddress {
    if (SqlDialect.of(url).isEmpty()) {
      throw new IllegalArgumentException(
          "'%s' is not a URL such as jdbc:postgresql://host/database?user=name or jdbc:h2:./state"
              .formatted(withoutCredentials(url)));
    } else if (url.matches("jdbc:h2:mem:(;.*)?")) {
      throw new IllegalArgumentException(
          "each connection to jdbc:h2:mem: gets its own database: add a name");
    } else if (url.matches("jdbc:postgresql://[^?]*@.*")) {
      throw new IllegalArgumentException(
          "PostgreSQL's driver takes no credentials before '@': use ?user=name&password=secret");
    }
  }

  /** With the password in {@link #PASSWORD_VARIABLE}, if that is set. */
  public static JdbcAddress forCommand(String url) {
    return new JdbcAddress(
        url, System.getenv(PASSWORD_VARIABLE) == null ? null : PASSWORD_VARIABLE);
  }

  /** H2 would else make a new database at a mistyped path. */
  public JdbcAddress existing() {
    boolean creates =
        dialect() == SqlDialect.H2 && !url.toUpperCase(Locale.ROOT).contains(";IFEXISTS=");
    return creates
        ? new JdbcAddress(url.replaceFirst(";*$", ";IFEXISTS=TRUE"), passwordVariable)
        : this;
  }

  /** Whether workers in several processes can reach it. */
  public boolean shared() {
    return dialect() == SqlDialect.POSTGRESQL || url.matches("jdbc:h2:(tcp|ssl):.*");
  }

  SqlDialect dialect() {
    return SqlDialect.of(url).orElseThrow();
  }

  public Properties properties() {
    Properties properties = new Properties();
    properties.putAll(dialect().settings(url));
    if (passwordVariable != null) {
      String password = System.getenv(passwordVariable);
      if (password == null) {
        throw new IllegalStateException(
            "The password for the state store at %s should be in %s, which this worker does not have"
                .formatted(this, passwordVariable));
      }
      properties.put("password", password);
    }
    return properties;
  }

  /** A driver's message in one line, safe to show. A batch's own would quote the state. */
  public String describe(SQLException failure) {
    SQLException cause = Objects.requireNonNullElse(failure.getNextException(), failure);
    String message = String.valueOf(cause.getMessage()).replace(url, toString());
    return message.lines().findFirst().orElse("").replaceAll("(?i)(password=)[^&;\\s]*", "$1...");
  }

  /** Without credentials. */
  @Override
  public String toString() {
    return withoutCredentials(url);
  }

  private static String withoutCredentials(String url) {
    return url.split("[?;]", 2)[0].replaceFirst("//.*@", "//");
  }
}
