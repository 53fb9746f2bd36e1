package io.evenkeel.cli.internal.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.evenkeel.cli.internal.CliRun;
import io.evenkeel.protocol.internal.stats.Algorithm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PlanCommandTest {
  @TempDir Path folder;

  private static CliRun plan(String snapshot, int tasks, Object... more) {
    return CliRun.runWithInput(
        snapshot,
        Stream.concat(Stream.of("plan", "-", "--tasks", tasks), Stream.of(more)).toArray());
  }

  private static String rows(String header, int count, IntFunction<String> row) {
    return IntStream.range(0, count)
        .mapToObj(row)
        .collect(Collectors.joining("\n", header + "\n", "\n"));
  }

  @ParameterizedTest
  @EnumSource
  void theFiguresAreThoseOfTheWrittenPlan(Algorithm algorithm) throws IOException {
    int[] costs = IntStream.range(0, 3000).map(i -> 1 + 3000 / (i + 5)).toArray();
    Path out = folder.resolve("plan.csv");
    JsonNode json =
        plan(
                rows(
                    "key,cost,state,home", 3000, i -> "k" + i + "," + costs[i] + ",3," + i * i % 5),
                5,
                "--algorithm",
                algorithm,
                "--out",
                out,
                "--json")
            .json("plan");
    double[] loads = new double[5];
    int moved = 0;
    List<String> lines = Files.readAllLines(out);
    assertThat(lines).hasSize(3001);
    for (int i = 0; i < 3000; i++) {
      String[] cells = lines.get(i + 1).split(",");
      assertThat(cells).startsWith("k" + i).endsWith(String.valueOf(i * i % 5));
      loads[Integer.parseInt(cells[1])] += costs[i];
      moved += cells[1].equals(cells[2]) ? 0 : 1;
    }
    double highest = IntStream.range(0, 5).mapToDouble(task -> loads[task]).max().orElseThrow();
    assertThat(json.get("imbalance").asDouble())
        .isCloseTo(highest * 5 / IntStream.of(costs).sum(), within(1e-9))
        .isLessThanOrEqualTo(1.08);
    assertThat(json.get("tableSize").asInt()).isEqualTo(moved);
    assertThat(json.get("movedState").asDouble())
        .isEqualTo(3.0 * moved)
        .isGreaterThanOrEqualTo(json.get("lowerBound").asDouble());
    assertThat(json.has("sigma")).isEqualTo(algorithm == Algorithm.READJ);
  }

  @Test
  void theLowerBoundShedsFractionsOfTheCheapestKeysAndCountsTheTablesLimit() {
    String snapshot = "key,cost,state,home\na,2,2,0\nb,2,4,0\nc,4,40,0\nd,2,1,1\n";
    assertThat(plan(snapshot, 2, "--theta", 0, "--json").json("plan").get("lowerBound").asDouble())
        .as("all of a and half of b")
        .isEqualTo(4);
    JsonNode oneEntry = plan(snapshot, 2, "--theta", 0, "--table-max", 1, "--json").json("plan");
    assertThat(oneEntry.get("lowerBound").asDouble()).isGreaterThan(15);
  }

  @Test
  void equallyHeavyKeysGetATaskEachWhereHashingLeavesManyIdle() {
    JsonNode json =
        plan(rows("key,cost,state", 128, i -> i + ",100,10"), 128, "--json").json("plan");
    assertThat(json.get("imbalanceBefore").asDouble()).isGreaterThanOrEqualTo(3);
    assertThat(json.get("imbalance").asDouble()).isEqualTo(1);
    assertThat(json.get("movedKeys").asInt()).isLessThan(60);
  }

  @Test
  void keyWithHalfTheLoadIsNamedAndLeftAlone() {
    String snapshot = rows("key,cost,state", 1000, i -> "k" + i + ",1,1") + "whale,1000,5\n";
    JsonNode json = plan(snapshot, 8, "--json").json("plan");
    assertThat(json.get("imbalance").asDouble()).isEqualTo(4);
    assertThat(json.get("balanced").asBoolean()).isFalse();
    assertThat(plan(snapshot, 8).out()).contains("Not balanced", "'whale'", "4.00");
  }

  @Test
  void bucketsOfAnyNameMoveWhenThereIsNoTable() {
    String snapshot = rows("key,cost,state,home,bucket", 2000, i -> i + ",1,1,0,b" + i % 100);
    JsonNode json = plan(snapshot, 4, "--table-max", 0, "--json").json("plan");
    assertThat(json.get("balanced").asBoolean()).isTrue();
    assertThat(json.get("tableSize").asInt()).isZero();
  }

  @Test
  void snapshotWithNoLoadIsBalanced() {
    assertThat(
            plan("key,cost,state\na,0,0\n", 3, "--json").json("plan").get("balanced").asBoolean())
        .isTrue();
  }

  @Test
  void badSnapshotsAreRefusedWithTheirLine() {
    plan("key,cost,state\na,1,1\nb,1,1\na,2,2\n", 2).assertRefused("line 4", "duplicate of line 2");
    plan("key,cost,state\na,-1,1\n", 2).assertRefused("line 2", "cost");
    plan("key,cost,state\na,1,lots\n", 2).assertRefused("line 2", "state");
    plan("key,cost,state\na,1e200,1\n", 2).assertRefused("line 2", "larger unit");
    plan("key,cost,state,task\na,1,1,2\n", 2).assertRefused("line 2", "task", "0 to 1");
    plan("key,cost,state,home,bucket\na,1,1,0,x\nb,1,1,1,x\n", 2).assertRefused("line 3", "line 2");
    plan("key,cost\na,1\n", 2).assertRefused("state");
    plan("key,cost,state\n", 2).assertRefused("no keys");
  }
}
