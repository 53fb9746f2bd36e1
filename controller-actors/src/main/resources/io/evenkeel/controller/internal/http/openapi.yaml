openapi: 3.1.0
info:
  title: Evenkeel controller
  version: "1"
  description: >
    Any node answers for the whole cluster. Tasks are numbered from 0, times are milliseconds since
    1970, state is in bytes, and imbalance is max/mean load. A body is JSON of at most 64 KiB, nested
    at most 16 deep; unknown fields and query parameters are refused. Answers may gain fields.
security:
  - token: []
paths:
  /health:
    get:
      summary: The same as /health/ready
      security: []
      responses:
        "200": {$ref: "#/components/responses/Health"}
        "503": {$ref: "#/components/responses/Health"}
  /health/ready:
    get:
      summary: Whether this node is in a cluster and can write to the journal
      security: []
      responses:
        "200": {$ref: "#/components/responses/Health"}
        "503": {$ref: "#/components/responses/Health"}
  /health/live:
    get:
      summary: Whether the process answers at all
      security: []
      responses:
        "200":
          description: Also while it is not ready
          content:
            application/json:
              schema: {type: object, properties: {status: {type: string, enum: [alive]}}}
  /metrics:
    get:
      summary: Every operator's figures, and this node's, for Prometheus
      responses:
        "200": {description: The text format, content: {text/plain: {}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/openapi.yaml:
    get:
      summary: This file
      security: []
      responses:
        "200": {description: OpenAPI 3.1, content: {text/yaml: {}}}
  /api/v1/link:
    get:
      summary: The workers' WebSocket
      responses:
        "101": {description: CBOR frames follow}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/cluster:
    get:
      summary: The cluster's nodes
      responses:
        "200":
          description: As this node sees them
          content: {application/json: {schema: {$ref: "#/components/schemas/Cluster"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/journal:
    get:
      summary: What the journal holds, by topology
      responses:
        "200":
          description: As the database has it now
          content: {application/json: {schema: {$ref: "#/components/schemas/Journal"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/topologies:
    get:
      summary: The topologies and their operators
      responses:
        "200":
          description: About a second old. An operator goes a minute after its last worker.
          content:
            application/json:
              schema:
                type: object
                properties:
                  topologies: {type: array, items: {$ref: "#/components/schemas/Topology"}}
                  unlisted:
                    type: integer
                    description: Operators whose workers are heard, but whose coordinators have not started
                  problems: {$ref: "#/components/schemas/Problems"}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/topologies/{topology}:
    parameters:
      - $ref: "#/components/parameters/topology"
    get:
      summary: One topology's operators
      responses:
        "200":
          description: About a second old
          content: {application/json: {schema: {$ref: "#/components/schemas/Topology"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/topologies/{topology}/operators/{operator}:
    parameters: &operator
      - $ref: "#/components/parameters/topology"
      - $ref: "#/components/parameters/operator"
    get:
      summary: One operator
      responses:
        "200": {$ref: "#/components/responses/Operator"}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/topologies/{topology}/operators/{operator}/load:
    parameters: *operator
    get:
      summary: Load per active task
      responses:
        "200":
          description: In the last interval
          content: {application/json: {schema: {$ref: "#/components/schemas/Load"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/topologies/{topology}/operators/{operator}/hot-keys:
    parameters: *operator
    get:
      summary: The ten hottest keys
      responses:
        "200":
          description: Hottest first
          content:
            application/json:
              schema:
                type: object
                properties:
                  hotKeys: {type: array, items: {$ref: "#/components/schemas/HotKey"}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/topologies/{topology}/operators/{operator}/series:
    parameters: *operator
    get:
      summary: Imbalance and throughput over time
      responses:
        "200":
          description: Up to 600 intervals that this node has seen, oldest first
          content: {application/json: {schema: {$ref: "#/components/schemas/Series"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/topologies/{topology}/operators/{operator}/key:
    parameters: *operator
    get:
      summary: Where a key lives, or would if it came
      parameters:
        - {name: key, in: query, required: true, schema: {type: string}}
        - name: type
          in: query
          description: >
            number is a whole number or a double; decimal a BigDecimal; json also a boolean, null, or
            the list that several key fields make; bytes is hexadecimal; enum is com.example.Colour.RED.
          schema: {type: string, default: string, enum: [string, number, decimal, json, bytes, enum]}
      responses:
        "200":
          description: Under the current routing
          content: {application/json: {schema: {$ref: "#/components/schemas/Place"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/topologies/{topology}/operators/{operator}/table:
    parameters: *operator
    get:
      summary: A page of the routing table
      parameters:
        - {name: offset, in: query, schema: {type: integer, default: 0, minimum: 0}}
        - {name: limit, in: query, schema: {type: integer, default: 200, minimum: 1, maximum: 200}}
      responses:
        "200":
          description: Pages belong together if their epochs are equal
          content: {application/json: {schema: {$ref: "#/components/schemas/Page"}}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/topologies/{topology}/operators/{operator}/migrations:
    parameters: *operator
    get:
      summary: The last 100 migrations
      responses:
        "200":
          description: Newest first
          content:
            application/json:
              schema:
                type: object
                properties:
                  migrations: {type: array, items: {$ref: "#/components/schemas/Migration"}}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/topologies/{topology}/operators/{operator}/rebalance:
    parameters: *operator
    post:
      summary: Plan and migrate now, whatever the imbalance
      description: It is over when the operator's work.rebalancing is false.
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                dryRun: {type: boolean, default: false}
      responses:
        "200": {$ref: "#/components/responses/Preview"}
        "202": {$ref: "#/components/responses/Operator"}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/topologies/{topology}/operators/{operator}/scale:
    parameters: *operator
    post:
      summary: Change the number of active tasks
      description: The request is journalled. It is over when the operator's work.scalingTo is null.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [tasks]
              properties:
                tasks: {type: integer, minimum: 1, description: At most the operator's maxTasks}
                dryRun: {type: boolean, default: false}
      responses:
        "200": {$ref: "#/components/responses/Preview"}
        "202": {$ref: "#/components/responses/Operator"}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/topologies/{topology}/operators/{operator}/split:
    parameters: *operator
    post:
      summary: Split a key evenly over some tasks
      description: >
        409 unless the operator's bolt can merge states. It is done when splitKeys shows it. In automatic
        mode a later plan may spread the key anew, or join it.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [key, tasks]
              properties:
                key: {type: string}
                type: {type: string, default: string, enum: [string, number, decimal, json, bytes, enum]}
                tasks: {type: array, items: {type: integer}, minItems: 2, uniqueItems: true}
      responses:
        "202": {$ref: "#/components/responses/Operator"}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/topologies/{topology}/operators/{operator}/join:
    parameters: *operator
    post:
      summary: Make a split key whole again, at its owner
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [key]
              properties:
                key: {type: string}
                type: {type: string, default: string, enum: [string, number, decimal, json, bytes, enum]}
      responses:
        "202": {$ref: "#/components/responses/Operator"}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/topologies/{topology}/operators/{operator}/cancel:
    parameters: *operator
    post:
      summary: Abort the batch in flight, and drop the rest of its plan or scaling
      responses:
        "202": {$ref: "#/components/responses/Operator"}
        default: {$ref: "#/components/responses/Problem"}
  /api/v1/topologies/{topology}/operators/{operator}/settings:
    parameters: *operator
    get:
      summary: The settings that can change while it runs
      responses:
        "200": {$ref: "#/components/responses/Settings"}
        default: {$ref: "#/components/responses/Problem"}
    patch:
      summary: Change some of them, in the journal
      requestBody:
        content: {application/json: {schema: {$ref: "#/components/schemas/Settings"}}}
      responses:
        "200": {$ref: "#/components/responses/Settings"}
        default: {$ref: "#/components/responses/Problem"}
components:
  securitySchemes:
    token: {type: http, scheme: bearer, description: Needed if the controller was started with one}
  parameters:
    topology: {name: topology, in: path, required: true, schema: {type: string}}
    operator: {name: operator, in: path, required: true, schema: {type: string}}
  responses:
    Problem:
      description: >
        400 malformed, 401 wrong token, 403 another site's page or name, 404 unknown (with the known
        names), 405 wrong method (with Allow), 409 not possible for this operator, 413, 414 and 431
        too large, 503 not now: try again.
      content:
        application/json:
          schema: {type: object, properties: {error: {type: string}}}
    Health:
      description: 503 unless the status is up
      content:
        application/json:
          schema:
            type: object
            properties:
              status: {type: string, enum: [up, joining, degraded]}
              members: {type: integer}
              coordinators: {type: integer, description: How many run on this node}
              problem: {type: [string, "null"], description: Why it is not up}
    Operator:
      description: The operator as it is now
      content: {application/json: {schema: {$ref: "#/components/schemas/Operator"}}}
    Settings:
      description: The settings in force
      content: {application/json: {schema: {$ref: "#/components/schemas/Settings"}}}
    Preview:
      description: What it would do. Nothing has changed.
      content:
        application/json:
          schema:
            type: object
            properties:
              imbalanceBefore: {type: number}
              imbalance: {type: number, description: Predicted}
              balanced: {type: boolean, description: Whether that is within the tolerance}
              keys: {type: integer, description: Keys moved one by one}
              buckets: {type: integer, description: Buckets moved with all their keys}
              movedKeys:
                type: [integer, "null"]
                description: Both kinds together. Those in buckets are estimated.
              movedState: {type: integer}
              totalState: {type: integer}
              splitKeys: {type: integer, description: Keys split or spread anew}
              joinedKeys: {type: integer}
              tableSize: {type: integer}
  schemas:
    Cluster:
      type: object
      properties:
        nodes:
          type: array
          items:
            type: object
            properties:
              address: {type: string, description: Host and HTTP port}
              status: {type: string, description: "up, unreachable, missing, or a step of joining or leaving"}
              self: {type: boolean, description: Whether it is the node that answers}
        problems: {$ref: "#/components/schemas/Problems"}
    Problems:
      type: array
      items: {type: string}
      description: What is wrong with the controller itself, in sentences for people
    Journal:
      type: object
      properties:
        keepMillis: {type: integer, description: How long a journal stays after its last worker was heard}
        topologies:
          type: array
          items:
            type: object
            properties:
              name: {type: [string, "null"], description: Null for journals that no longer say whose they are}
              journals:
                type: array
                description: One for each operator of each submission, the last written first
                items:
                  type: object
                  properties:
                    operator: {type: [string, "null"]}
                    submission: {type: [string, "null"]}
                    address: {type: string, description: "Its persistence_id, after coordinator|"}
                    events: {type: integer}
                    snapshots: {type: integer}
                    bytes: {type: integer, description: Without the database's own overhead}
                    writtenMillis: {type: integer}
                    leavesMillis: {type: [integer, "null"], description: When it may be deleted; null while a worker is connected}
    Topology:
      type: object
      properties:
        name: {type: string}
        operators: {type: array, items: {$ref: "#/components/schemas/Operator"}}
    Operator:
      type: object
      properties:
        id:
          type: object
          properties:
            topology: {type: string}
            operator: {type: string}
            run: {type: string, description: Tells submissions of one name apart}
        connected: {type: boolean, description: "If false, the rest is the last known"}
        stalled:
          type: boolean
          description: >
            Its workers are heard, but its coordinator is not. It then counts as not connected, and the
            assessment says why.
        assessment:
          type: object
          description: For people. The sentences may change.
          properties:
            state: {type: string, enum: [disconnected, starting, idle, balanced, skewed]}
            why: {type: string}
            doing: {type: string}
        phase: {type: string, enum: [GATHERING, IDLE, PLANNING, MIGRATING]}
        tasks: {type: integer, description: Active}
        maxTasks: {type: integer, description: Active and standby}
        epoch: {type: integer}
        tableSize: {type: integer}
        commits: {type: integer}
        aborts: {type: integer}
        movedKeys: {type: integer}
        movedBytes: {type: integer}
        loads: {type: array, items: {type: number}, description: By task; empty before any report}
        reason: {type: string, description: Why the last interval did or did not lead to a migration}
        lastAbort: {type: [string, "null"]}
        mergeable: {type: boolean, description: Whether its keys may be split}
        splitKeys:
          type: array
          items:
            type: object
            properties:
              key: {type: string, description: As text; cut after 200 characters}
              owner: {type: integer, description: "The task that merges the parts, and holds the state"}
              tasks: {type: array, items: {type: integer}, description: Those that take its tuples}
        taskFigures:
          type: [object, "null"]
          description: >
            The figures of /load, each a list by task, or empty if the workers do not give it. Null, as
            are the totals, while the coordinator is on a node of an earlier release.
          properties:
            busy: {type: array, items: {type: number}}
            backlog: {type: array, items: {type: integer}}
            held: {type: array, items: {type: integer}}
            storeLagMillis: {type: array, items: {type: integer}}
        totals:
          type: [object, "null"]
          description: Since the operator's coordinator last started
          properties:
            tuples: {type: integer, description: Applied}
            pauses: {$ref: "#/components/schemas/Durations"}
            migrations: {$ref: "#/components/schemas/Durations"}
        traffic:
          type: object
          properties:
            interval: {type: integer, description: The newest reported; 0 before the first}
            intervalMillis: {type: integer}
            imbalance: {type: number}
            throughput: {type: number, description: Tuples a second}
            busiest: {type: number, description: The share of its time that the busiest task worked}
            keys: {type: integer}
            stateBytes: {type: integer}
            hotKeys: {type: array, items: {$ref: "#/components/schemas/HotKey"}}
        work:
          type: object
          properties:
            session: {type: [string, "null"], description: The running migration's phase}
            batchesLeft: {type: integer}
            rebalancing: {type: boolean}
            rebalanced: {type: boolean, description: Whether the last rebalance ran to its end}
            scalingTo: {type: [integer, "null"]}
        settings:
          type: object
          properties:
            plan:
              type: object
              properties:
                algorithm: {$ref: "#/components/schemas/Algorithm"}
                tolerance: {type: number}
                beta: {type: number}
                maxTableSize: {type: integer}
                degree: {type: integer}
            bytesPerSecond: {type: integer}
            mode: {$ref: "#/components/schemas/Mode"}
    Load:
      type: object
      properties:
        imbalance: {type: number}
        tolerance: {type: number}
        tasks:
          type: array
          items:
            type: object
            properties:
              task: {type: integer}
              load: {type: number, description: The cost of the tuples that it applied}
              ofMean: {type: number}
              busy: {type: [number, "null"], description: The share of its time spent on tuples}
              backlog: {type: [integer, "null"], description: Tuples that wait for their turn}
              held: {type: [integer, "null"], description: Tuples that wait for a migration or the store}
              storeLagMillis: {type: [integer, "null"], description: The age of its oldest unanswered write}
    Durations:
      type: object
      properties:
        counts:
          type: array
          items: {type: integer}
          description: >
            How many took up to 5, 10, 25, 50, 100, 250 and 500 ms, up to 1, 2.5, 5, 10, 30 and 60 s,
            and longer. Each is counted once.
        sumSeconds: {type: number}
    HotKey:
      type: object
      properties:
        key: {type: string, description: As text; cut after 200 characters}
        task: {type: integer}
        share: {type: number, description: Of the operator's load}
        stateBytes: {type: integer}
        tooHot: {type: boolean, description: "Whole, and more by itself than a task may carry"}
        parts: {type: integer, description: How many tasks it is split over; 0 if it is whole}
    Series:
      type: object
      properties:
        samples:
          type: array
          items:
            type: object
            properties:
              millis: {type: integer, description: The interval's middle}
              imbalance: {type: number}
              throughput: {type: number}
    Place:
      type: object
      properties:
        key: {type: string, description: As text; cut after 200 characters}
        task: {type: integer}
        home: {type: integer, description: The key is in the table if this is not its task}
        bucket: {type: integer}
        epoch: {type: integer}
        splitOver: {type: array, items: {type: integer}, description: The tasks that take its tuples; empty if it is whole}
    Page:
      type: object
      properties:
        epoch: {type: integer}
        total: {type: integer}
        offset: {type: integer}
        entries: {type: array, items: {$ref: "#/components/schemas/Place"}}
    Migration:
      type: object
      properties:
        epoch: {type: integer, description: The one that it started from}
        startedMillis: {type: integer}
        durationMillis: {type: integer}
        keys: {type: integer}
        bytes: {type: integer}
        abortCause: {type: [string, "null"], description: Null if it committed}
    Settings:
      type: object
      properties:
        tolerance: {type: number, minimum: 0, description: "θ: a task may carry 1 + θ times the mean"}
        algorithm: {$ref: "#/components/schemas/Algorithm"}
        maxTableSize: {type: integer, minimum: 0}
        bytesPerSecond: {type: integer, minimum: 0, description: Of migrating state; 0 for no limit}
        mode: {$ref: "#/components/schemas/Mode"}
    Algorithm:
      type: string
      enum: [lean, mixed, mixed-bf, min-table, min-mig, llfd, simple, readj]
    Mode:
      type: string
      enum: [automatic, manual, observe]
      description: Keys move whenever it pays, only on request, or never
