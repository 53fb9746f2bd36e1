package io.evenkeel.project;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.tngtech.archunit.core.domain.JavaClass;
import io.evenkeel.cli.internal.CliRun;
import io.evenkeel.controller.internal.http.ApiRouter;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What was released still works: see "Compatibility" in docs/architecture.md. */
class CompatibilityTest {
  @Test
  void thePublicPackagesKeepTheirSignatures() {
    ReleasedList.JAVA_API.assertKept(
        "",
        ApiSignatures.of(
            ProductCode.CLASSES.stream()
                .filter(type -> !type.getName().contains(".internal."))
                .map(JavaClass::reflect)));
  }

  @Test
  void commandsKeepTheirOptions() {
    ReleasedList.COMMANDS.assertKept("", CommandSyntax.of(CliRun.commands()));
  }

  /** Other tests hold the OpenAPI file to the real routes and their answers. */
  @Test
  void routesKeepTheirParametersAndFields() throws IOException {
    JsonNode file = new YAMLMapper().readTree(ApiRouter.class.getResource("openapi.yaml"));

    ReleasedList.HTTP_ROUTES.assertKept("", RouteSchemas.of(file));
  }

  /** By type, which shows every field. The commands' own tests check what they really print. */
  @ParameterizedTest
  @CsvSource({
    "analyze, cli.internal.analyze.AnalysisReport$Json",
    "bench controller, bench.internal.CapacityBenchCommand$Figures",
    "bench paper, bench.internal.paper.PaperFigures",
    "bench planner, bench.internal.planner.PlannerFigures",
    "bench storm, bench.internal.storm.StormFigures",
    "controller, cli.internal.controller.ControllerCommand$Started",
    "demo, cli.internal.run.DemoCommand$Comparison",
    "history, controller.internal.http.ApiViews$Migrations",
    "locate, controller.internal.coordinator.Places$Place",
    "move, cli.internal.operate.MovingCommand$Result",
    "nodes, controller.internal.http.ApiViews$Cluster",
    "operator, controller.internal.http.ApiViews$Operator",
    "plan, sim.internal.snapshot.PlanScore",
    "preview, controller.internal.planning.Preview",
    "run, harness.internal.run.RunResult",
    "settings, controller.internal.http.ApiViews$Settings",
    "sim, cli.internal.sim.SimRunReport$Result",
    "sim list, cli.internal.sim.SimCommand$Listing",
    "table, controller.internal.coordinator.Places$Page",
    "topologies, controller.internal.http.ApiViews$Topologies",
    "topology, controller.internal.http.ApiViews$Topology",
  })
  void resultsKeepTheirJsonFields(String form, String type) throws Exception {
    String start = form + ": ";

    ReleasedList.JSON_FIELDS.assertKept(
        start, JsonShape.of(start, Class.forName("io.evenkeel." + type)));
  }
}
