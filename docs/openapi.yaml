openapi: 3.1.0
info:
  title: ovcam control API
  version: "1"
  description: >-
    Watches and steers the cameras of an ovcam that was started with `--control`. Every GET also
    takes HEAD. Any route can answer 401 for a missing or wrong token, 403 for a foreign Host or
    Origin, 405, 413 and 431.
servers:
  - url: http://127.0.0.1:{port}
    variables:
      port: {default: "8080"}
security:
  - {}
  - bearer: []
  - query: []

paths:
  /:
    get:
      operationId: getInspector
      summary: The inspector page
      responses:
        "200":
          description: One document that needs no other file
          content: {text/html: {}}
        "401":
          description: The same document, which asks for the token
          content: {text/html: {}}
        default: {$ref: "#/components/responses/Error"}

  /api/v1:
    get:
      operationId: getRun
      summary: This run, and the routes
      responses:
        "200":
          description: The run
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [run, scenario, routes]
                properties:
                  run: {type: string, description: Differs each time that ovcam starts}
                  scenario: {type: string, description: The scenario's name}
                  routes: {type: array, items: {type: string}}
        default: {$ref: "#/components/responses/Error"}

  /api/v1/openapi.yaml:
    get:
      operationId: getOpenApi
      summary: This file
      responses:
        "200":
          description: The API's description
          content: {application/yaml: {}}
        default: {$ref: "#/components/responses/Error"}

  /api/v1/list/{topic}:
    get:
      operationId: getList
      summary: What `ovcam list TOPIC --json` prints
      parameters:
        - name: topic
          in: path
          required: true
          schema: {enum: [scenes, faults, cameras, registers, mistakes]}
      responses:
        "200":
          description: The entries
          content:
            application/json:
              schema:
                type: array
                items: {type: object, required: [name, summary]}
        default: {$ref: "#/components/responses/Error"}

  /api/v1/events:
    get:
      operationId: streamEvents
      summary: The trace, as server-sent events
      description: >-
        Each message has an `id`, and a line of the trace as its `data`. The stream starts with the
        past events that the server still has. In place of events that it has dropped comes a
        message of the type `gap`, whose data is such as `{"missed":120}`. That count is of the
        events that the filters would have let through. After `after`, it may be too high.
      parameters:
        - name: after
          in: query
          description: Start after the event of this ID, or with `now` after the latest
          schema: {type: string, pattern: "^([0-9]+|now)$"}
          example: now
        - name: Last-Event-ID
          in: header
          description: The same, as a browser sends it when it reconnects. It overrides `after`
          schema: {type: string}
        - name: camera
          in: query
          description: Only these cameras, with commas between
          schema: {type: string}
          example: 1-1
        - name: kind
          in: query
          description: Only these kinds, with commas between
          schema: {type: string}
          example: usb,register,sccb,frame,serial,timeline,fault,mistake,notice
        - name: strikes
          in: query
          description: With `latest`, of a fault's strikes that wait to be sent only the last is sent
          schema: {enum: [all, latest], default: all}
          example: latest
      responses:
        "200":
          description: A stream with no end
          content: {text/event-stream: {}}
        "503":
          $ref: "#/components/responses/Error"
          description: Too many streams are open
        default: {$ref: "#/components/responses/Error"}

  /api/v1/cameras:
    get:
      operationId: getCameras
      summary: The state of every camera
      responses:
        "200":
          description: In the order of their bus IDs
          content:
            application/json:
              schema: {type: array, items: {$ref: "#/components/schemas/Camera"}}
        default: {$ref: "#/components/responses/Error"}

  /api/v1/cameras/{busid}:
    parameters: [$ref: "#/components/parameters/busid"]
    get:
      operationId: getCamera
      summary: The state of one camera
      responses:
        "200": {$ref: "#/components/responses/Camera"}
        default: {$ref: "#/components/responses/Error"}

  /api/v1/cameras/{busid}/registers:
    parameters: [$ref: "#/components/parameters/busid"]
    get:
      operationId: getRegisters
      summary: The registers of both chips. Reading them here has no effect on the chips
      responses:
        "200":
          description: The registers
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [bridge, sensor]
                properties:
                  bridge: {$ref: "#/components/schemas/Chip"}
                  sensor: {$ref: "#/components/schemas/Chip"}
        default: {$ref: "#/components/responses/Error"}

  /api/v1/cameras/{busid}/frame.png:
    parameters: [$ref: "#/components/parameters/busid"]
    get:
      operationId: getFrame
      summary: The last whole frame that the host got, decoded, with any damage from faults
      description: A serial camera's is the picture in its buffer, without damage on the line.
      responses:
        "200":
          description: The picture
          headers:
            Frame-Format:
              description: The name of this frame's format, whatever the bridge is set to now
              schema: {type: string}
            Frame-Compressed: {schema: {type: boolean}}
          content: {image/png: {}}
        "404":
          $ref: "#/components/responses/Error"
          description: No frame has been sent yet
        "409":
          $ref: "#/components/responses/Error"
          description: A fault has left a serial camera's JPEG beyond decoding
        default: {$ref: "#/components/responses/Error"}

  /api/v1/cameras/{busid}/scene.png:
    parameters: [$ref: "#/components/parameters/busid"]
    get:
      operationId: getScene
      summary: The scene at the camera's present time, as drawn, before the light falls on it
      responses:
        "200":
          description: The picture
          content: {image/png: {}}
        "503":
          $ref: "#/components/responses/Error"
          description: The scene's files are still loading
        default: {$ref: "#/components/responses/Error"}

  /api/v1/cameras/{busid}/lit-scene.png:
    parameters: [$ref: "#/components/parameters/busid"]
    get:
      operationId: getLitScene
      summary: The scene with the level and colour of its light, before the sensor adapts to them
      responses:
        "200":
          description: The picture
          content: {image/png: {}}
        "503":
          $ref: "#/components/responses/Error"
          description: The scene's files are still loading
        default: {$ref: "#/components/responses/Error"}

  /api/v1/cameras/{busid}/scenario:
    parameters: [$ref: "#/components/parameters/busid"]
    get:
      operationId: getReplay
      summary: A scenario that replays this camera's run so far, with its live entries
      responses:
        "200":
          description: A scenario file, as schema/scenario.schema.json describes it
          content:
            application/json:
              schema: {type: object, required: [version, seed, camera, scene, timeline]}
        default: {$ref: "#/components/responses/Error"}

  /api/v1/cameras/{busid}/events:
    parameters: [$ref: "#/components/parameters/busid"]
    post:
      operationId: postEntry
      summary: Add one timeline entry. Without `at`, it is in force when the reply comes
      requestBody:
        required: true
        description: An entry of a scenario's timeline, as JSON or YAML, whatever the Content-Type
        content:
          application/json:
            schema: {type: object}
            examples:
              fault: {value: {fault: drop-packets, count: 5}}
              later: {value: {at: {frame: 300}, fault: unplug, for: 1s}}
              clear: {value: {clear: all}}
              scene: {value: {scene: zone-plate, fade: 500ms}}
              light: {value: {light: {level: 0.25, temperature: 2700}}}
              button: {value: {button: press, for: 100ms}}
      responses:
        "200": {$ref: "#/components/responses/Camera"}
        "400":
          $ref: "#/components/responses/Error"
          description: The entry is wrong, or names a file outside the allowed folders
        "409":
          $ref: "#/components/responses/Error"
          description: A `clear` with `at` can end nothing, or the camera can keep no more entries
        default: {$ref: "#/components/responses/Error"}

components:
  securitySchemes:
    bearer: {type: http, scheme: bearer}
    query: {type: apiKey, in: query, name: token}

  parameters:
    busid:
      name: busid
      in: path
      required: true
      description: 1-1 to 1-N. The serial camera is 1-1 too
      schema: {type: string}
      example: 1-1

  responses:
    Camera:
      description: The camera's state
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Camera"}
    Error:
      description: Nothing has changed
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [error]
            properties:
              error: {type: string, description: The cause and the way out}
              problems:
                type: array
                description: For a wrong entry, each problem as `ovcam check` words it
                items:
                  type: object
                  additionalProperties: false
                  required: [line, column, message]
                  properties:
                    line: {type: integer}
                    column: {type: integer}
                    message: {type: string}

  schemas:
    Camera:
      type: object
      description: Counts carry on from one host to the next
      additionalProperties: false
      required: [busid, link, bridge, attached, plugged_in, streaming, led, time_ms, frames_sent,
                 frames_skipped, bytes_sent, driver_mistakes, format, memory, fifo, sensor, scene,
                 light, host, active_faults, hints]
      properties:
        busid: {type: string}
        link: {enum: [usb, serial]}
        bridge: {type: string}
        attached: {type: boolean, description: A host has the camera}
        plugged_in: {type: boolean, description: False while the fault `unplug` lasts}
        streaming: {type: boolean}
        led: {type: boolean}
        time_ms: {type: integer, description: "The camera's virtual time, as in the trace"}
        frames_sent: {type: integer}
        frames_skipped: {type: integer, description: Frames of the sensor that found no room}
        bytes_sent: {type: integer}
        driver_mistakes: {type: integer}
        format:
          type: object
          description: What the bridge is set to send
          additionalProperties: false
          required: [width, height, name, compressed, compression_ratio]
          properties:
            width: {type: integer}
            height: {type: integer}
            name: {type: string, examples: ["4:2:0"]}
            compressed: {type: boolean}
            compression_ratio: {type: number, description: Of the last frame sent}
        memory: {$ref: "#/components/schemas/Fill", description: The DRAM or picture buffer}
        fifo: {$ref: "#/components/schemas/Fill", description: Or what waits for the serial line}
        sensor:
          type: object
          additionalProperties: false
          required: [name, width, height, frames_per_second, exposure_ms, gain, sensitivity]
          properties:
            name: {type: string}
            width: {type: integer}
            height: {type: integer}
            frames_per_second: {type: number}
            exposure_ms: {type: number}
            gain: {type: number}
            sensitivity:
              type: number
              description: Exposure and gain together. It is 1 where a light of level 1 looks as drawn
        scene:
          type: object
          additionalProperties: false
          required: [source, cuts, fade, failure]
          properties:
            source: {type: string, description: A pattern's name or a file's path}
            cuts: {type: integer, description: How many scenes there have been}
            fade:
              type: [object, "null"]
              description: The fade to `source`, while it lasts. It moves with the camera's time
              additionalProperties: false
              required: [from, progress]
              properties:
                from: {type: string}
                progress: {type: number, minimum: 0, maximum: 1}
            failure: {type: [string, "null"], description: Why a file could not be played}
        light:
          type: object
          additionalProperties: false
          required: [level, temperature, flicker]
          properties:
            level: {type: number}
            temperature: {type: integer}
            flicker: {type: integer}
        host:
          type: object
          description: What a host that checks packet numbers would have made of the stream
          additionalProperties: false
          required: [bytes_received, frames_received, frames_discarded, discard_reason]
          properties:
            bytes_received: {type: integer, description: Without padding between frames}
            frames_received: {type: integer, description: Rises when frame.png changes}
            frames_discarded: {type: integer}
            discard_reason: {type: [string, "null"], description: Of the last one}
        active_faults:
          type: array
          items:
            type: object
            additionalProperties: false
            required: [fault, seam, strikes, line]
            properties:
              fault: {type: string}
              seam: {type: string}
              strikes: {type: integer}
              line: {type: integer, description: In the scenario's file; 0 for a live entry}
        hints:
          type: array
          description: What to type to get a host on this camera
          items:
            type: object
            additionalProperties: false
            required: [purpose, command]
            properties:
              purpose: {type: string}
              command: {type: string}

    Fill:
      type: object
      description: In bytes
      additionalProperties: false
      required: [used, size]
      properties:
        used: {type: integer}
        size: {type: integer}

    Chip:
      type: object
      additionalProperties: false
      required: [chip, registers]
      properties:
        chip: {type: string}
        registers:
          type: array
          description: One for each address, so the bytes of a table share a name
          items:
            type: object
            additionalProperties: false
            required: [address, name, value, reset, fields]
            properties:
              address: {type: integer}
              name: {type: string}
              value: {type: integer}
              reset: {type: integer}
              fields: {type: object, additionalProperties: {type: integer}}
