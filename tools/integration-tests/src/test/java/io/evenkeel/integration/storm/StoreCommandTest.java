package io.evenkeel.integration.storm;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.evenkeel.bridge.StateStore;
import io.evenkeel.cli.internal.CliRun;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.stream.Stream;
import org.apache.storm.tuple.Fields;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code evenkeel store}, on what real topologies store. */
class StoreCommandTest {
  @TempDir Path folder;

  @Test
  void aTopologysStateIsListedAndShownAndDeletedOnlyOnceItHasEnded() {
    String url = "jdbc:h2:" + folder.resolve("state");
    String name;
    try (TopologyFixture rig = new TopologyFixture()) {
      name = rig.name;
      rig.builder.setSpout("script", new ScriptSpout());
      rig.builder
          .setBolt(
              "count", new WitnessBolt(), 2, TopologyFixture.MANUAL.store(StateStore.jdbc(url)))
          .fieldsGrouping("script", new Fields("key"));
      rig.submit();
      Stream.of("ATL", "ATL", 42L).forEach(key -> rig.send("count", key));
      TopologyFixture.until("all is stored", rig.probe.unacked::isEmpty);

      JsonNode list = store(url, "list", name + "/count", "--limit", 1, "--json").json();
      assertThat(list.at("/operators/0/keys").asLong()).isEqualTo(2);
      assertThat(list.at("/operators/0/activity").asText()).isEqualTo("running");
      assertThat(list.get("largestKeys")).hasSize(1);
      assertThat(
              store(url, "show", name + "/count", "ATL", "--json")
                  .json()
                  .at("/state/0/count")
                  .asLong())
          .isEqualTo(2);
      assertThat(store(url, "show", name + "/count", "42").out())
          .contains("42 (Long", "\"count\":1");
      assertThat(store(url, "show", name + "/count", "LAX").err()).contains("has no key 'LAX'");
      store(url, "show", name + "/other", "ATL").assertRefused("no state of");
      CliRun refused = store(url, "delete", name, "--force");
      assertThat(refused.status()).isOne();
      assertThat(refused.err()).contains("is running");
    }
    TopologyFixture.until("it has ended", () -> store(url, "list").out().contains("ended"));

    assertThat(store(url, "delete", name, "--json").json().at("/operators/0").asText())
        .isEqualTo("count");
    assertThat(store(url, "list").out()).contains("is empty");
    store(url, "delete", name).assertRefused("no topology");
  }

  @Test
  void aMistypedPathMakesNoDatabaseAndErrorsShowNoPassword() {
    CliRun run = store("jdbc:h2:" + folder.resolve("typo") + ";PASSWORD=s3cret", "list");

    assertThat(run.status()).isOne();
    assertThat(run.err()).contains("typo", "not found").doesNotContain("s3cret");
    assertThat(folder).isEmptyDirectory();
    store("jdbc:mysql://db", "list").assertRefused("--store");
    store("jdbc:h2:mem:x", "list", "--password-env", "NO_SUCH_VARIABLE").assertRefused("not set");
  }

  /** A JVM cannot set its own variables, so the password is one that it already has. */
  @Test
  void thePasswordComesFromAVariable() throws SQLException {
    String url = "jdbc:h2:mem:command;USER=storm";
    try (Connection owner = DriverManager.getConnection(url, "storm", System.getenv("PATH"))) {
      assertThat(store(url, "list").err()).contains("Wrong user name or password");
      assertThat(store(url, "list", "--password-env", "PATH").out()).contains("is empty");
      assertThat(owner.getMetaData().getTables(null, "PUBLIC", null, null).next()).isFalse();
    }
  }

  private static CliRun store(String url, Object... args) {
    return CliRun.run(
        Stream.of(Stream.of("store"), Stream.of(args), Stream.of("--store", url))
            .flatMap(part -> part)
            .toArray());
  }
}
