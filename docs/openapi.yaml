openapi: 3.1.0
info:
  title: Fieldops
  version: 0.1.0
  description: Track cases, draw follow-up samples, watch response rates, freeze the
    data and fetch weights.
paths:
  /api/v1/me/:
    get:
      operationId: get_me
      summary: The user whose token this is
      tags:
      - accounts
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/User'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/users/:
    get:
      operationId: list_users
      summary: List users (administrators)
      parameters:
      - in: query
        name: cursor
        schema:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
        description: As `next` gives it.
      - in: query
        name: limit
        schema:
          maximum: 10000
          minimum: 1
          type: integer
          default: 100
      tags:
      - accounts
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/UserPage'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
    post:
      operationId: add_user
      summary: Add a user (administrators)
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      tags:
      - accounts
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewUser'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/User'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/users/{username}/:
    patch:
      operationId: change_user
      summary: Promote or shut out a user (administrators)
      parameters:
      - in: path
        name: username
        schema:
          type: string
        required: true
      tags:
      - accounts
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedUserChange'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/User'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/tokens/:
    get:
      operationId: list_tokens
      summary: List your tokens, or as administrator all
      parameters:
      - in: query
        name: cursor
        schema:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
        description: As `next` gives it.
      - in: query
        name: limit
        schema:
          maximum: 10000
          minimum: 1
          type: integer
          default: 100
      tags:
      - accounts
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TokenPage'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
    post:
      operationId: issue_token
      summary: Issue a token
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      tags:
      - accounts
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewToken'
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/IssuedToken'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/tokens/{id}/:
    delete:
      operationId: revoke_token
      summary: Revoke a token
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - accounts
      security:
      - token: []
      responses:
        '204':
          description: No response body
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/audit/:
    get:
      operationId: list_account_audit
      summary: Who did what to users and tokens
      parameters:
      - in: query
        name: cursor
        schema:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
        description: As `next` gives it.
      - in: query
        name: limit
        schema:
          maximum: 10000
          minimum: 1
          type: integer
          default: 100
      tags:
      - audit
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AuditEntryPage'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/examples/:
    get:
      operationId: list_examples
      summary: Designs and recipes to start from
      tags:
      - examples
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExamplePage'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/examples/{kind}/{name}/:
    get:
      operationId: get_example
      summary: A `design` or a `recipe` to start from
      parameters:
      - in: path
        name: kind
        schema:
          type: string
        required: true
      - in: path
        name: name
        schema:
          type: string
        required: true
      tags:
      - examples
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Example'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/sample-size/:
    get:
      operationId: get_sample_size
      summary: The cases that a precision needs
      parameters:
      - in: query
        name: confidence
        schema:
          maximum: 0.999999
          minimum: 0.5
          type: number
          default: 0.95
      - in: query
        name: design_effect
        schema:
          maximum: 1000
          minimum: 0.001
          type: number
          default: 1
      - in: query
        name: margin
        schema:
          maximum: 1000000000000.0
          minimum: 1.0e-06
          type: number
        description: Half the interval's width.
      - in: query
        name: population
        schema:
          maximum: 1000000000000
          minimum: 1
          type: integer
        description: For the finite correction.
      - in: query
        name: proportion
        schema:
          exclusiveMaximum: 1
          exclusiveMinimum: 0
          type: number
          default: 0.5
        description: The proportion expected.
      - in: query
        name: respondents
        schema:
          maximum: 1000000000000
          minimum: 1
          type: integer
      - in: query
        name: response_rate
        schema:
          maximum: 1
          minimum: 0.0001
          type: number
          default: 1
      - in: query
        name: sd
        schema:
          exclusiveMinimum: 0
          maximum: 1000000000000.0
          type: number
        description: 'For a mean: its standard deviation.'
      tags:
      - planning
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SampleSize'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/margin-of-error/:
    get:
      operationId: get_margin_of_error
      summary: The precision that a number of respondents will give
      parameters:
      - in: query
        name: confidence
        schema:
          maximum: 0.999999
          minimum: 0.5
          type: number
          default: 0.95
      - in: query
        name: design_effect
        schema:
          maximum: 1000
          minimum: 0.001
          type: number
          default: 1
      - in: query
        name: population
        schema:
          maximum: 1000000000000
          minimum: 1
          type: integer
        description: For the finite correction.
      - in: query
        name: proportion
        schema:
          exclusiveMaximum: 1
          exclusiveMinimum: 0
          type: number
          default: 0.5
        description: The proportion expected.
      - in: query
        name: respondents
        schema:
          maximum: 1000000000000
          minimum: 1
          type: integer
        description: In the whole sample, or in the domain.
        required: true
      - in: query
        name: sd
        schema:
          exclusiveMinimum: 0
          maximum: 1000000000000.0
          type: number
        description: 'For a mean: its standard deviation.'
      tags:
      - planning
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Margin'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/allocation/:
    post:
      operationId: allocate
      summary: Share a sample among strata
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      tags:
      - planning
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/AllocationRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AllocatedStrata'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/stratum-bounds/:
    post:
      operationId: find_stratum_bounds
      summary: Cut a number into strata, by the cumulative square root of f
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      tags:
      - planning
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/BoundsRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BoundedStrata'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/studies/:
    get:
      operationId: list_studies
      summary: List your studies
      parameters:
      - in: query
        name: cursor
        schema:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
        description: As `next` gives it.
      - in: query
        name: limit
        schema:
          maximum: 10000
          minimum: 1
          type: integer
          default: 100
      tags:
      - studies
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/StudyPage'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
    post:
      operationId: create_study
      summary: Create a study
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      tags:
      - studies
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewStudy'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Study'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/studies/{slug}/:
    get:
      operationId: get_study
      summary: A study and its rules
      parameters:
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - studies
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Study'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
    patch:
      operationId: change_study
      summary: Change a study's name or rules
      parameters:
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - studies
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedStudyChange'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Study'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/studies/{slug}/cases/:
    get:
      operationId: list_cases
      description: |-
        Filter by any field, or by a variable as `variables.NAME`. Repeat a filter to allow several values.

        An empty value asks for missing, and `conflict=true` finds the cases whose reports conflict.
      summary: List your cases
      parameters:
      - in: query
        name: aapor_class
        schema:
          type: array
          items:
            type: string
        explode: true
      - in: query
        name: base_weight
        schema:
          type: array
          items:
            type: string
        explode: true
      - in: query
        name: case_id
        schema:
          type: array
          items:
            type: string
        explode: true
      - in: query
        name: conflict
        schema:
          type: array
          items:
            type: string
        explode: true
      - in: query
        name: cursor
        schema:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
        description: As `next` gives it.
      - in: query
        name: date_of_death
        schema:
          type: array
          items:
            type: string
        explode: true
      - in: query
        name: disposition
        schema:
          type: array
          items:
            type: string
        explode: true
      - in: query
        name: eligibility
        schema:
          type: array
          items:
            type: string
        explode: true
      - in: query
        name: exact
        schema:
          type: boolean
          default: false
        description: In CSV, put no apostrophe before text that looks like a formula.
      - in: query
        name: format
        schema:
          enum:
          - json
          - csv
          - excel
          - parquet
          - dta
          - sav
          - xpt
          - xpt8
          type: string
          default: json
        description: Any but `json` gives all the rows at once, as a file.
      - in: query
        name: limit
        schema:
          maximum: 10000
          minimum: 1
          type: integer
          default: 100
      - in: query
        name: nrfu
        schema:
          type: array
          items:
            type: string
        explode: true
      - in: query
        name: nrfu_draw
        schema:
          type: array
          items:
            type: string
        explode: true
      - in: query
        name: nrfu_probability
        schema:
          type: array
          items:
            type: string
        explode: true
      - in: query
        name: nrfu_stratum
        schema:
          type: array
          items:
            type: string
        explode: true
      - in: query
        name: outcome_mode
        schema:
          type: array
          items:
            type: string
        explode: true
      - in: query
        name: phase
        schema:
          type: array
          items:
            type: string
        explode: true
      - in: query
        name: psu
        schema:
          type: array
          items:
            type: string
        explode: true
      - in: query
        name: respondent
        schema:
          type: array
          items:
            type: string
        explode: true
      - in: query
        name: short_follow_up
        schema:
          type: array
          items:
            type: string
        explode: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      - in: query
        name: stratum
        schema:
          type: array
          items:
            type: string
        explode: true
      - in: query
        name: subsample
        schema:
          type: array
          items:
            type: string
        explode: true
      - in: query
        name: team
        schema:
          type: array
          items:
            type: string
        explode: true
      - in: query
        name: version
        schema:
          type: array
          items:
            type: string
        explode: true
      tags:
      - cases
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CasePage'
            text/csv:
              schema:
                type: string
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/x-stata-dta:
              schema:
                type: string
                format: binary
            application/x-spss-sav:
              schema:
                type: string
                format: binary
            application/x-sas-xport:
              schema:
                type: string
                format: binary
          description: ''
        '304':
          description: The file is the one that If-None-Match names.
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
    post:
      operationId: add_case
      summary: Add one case
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - cases
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewCase'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Case'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/studies/{slug}/cases/{case_id}/events/:
    get:
      operationId: list_case_events
      summary: A case's history, as it was recorded
      parameters:
      - in: path
        name: case_id
        schema:
          type: string
        required: true
      - in: query
        name: cursor
        schema:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
        description: As `next` gives it.
      - in: query
        name: limit
        schema:
          maximum: 10000
          minimum: 1
          type: integer
          default: 100
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - events
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/EventPage'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
    post:
      operationId: record_outcome
      description: The disposition follows precedence, so a later noncontact does
        not undo a refusal.
      summary: Record an outcome
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      - in: path
        name: case_id
        schema:
          type: string
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - events
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Outcome'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RecordedCase'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/studies/{slug}/cases/{case_id}/corrections/:
    post:
      operationId: correct_outcome
      summary: Correct a mistaken outcome
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      - in: path
        name: case_id
        schema:
          type: string
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - events
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Correction'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RecordedCase'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/studies/{slug}/cases/{case_id}/:
    get:
      operationId: get_case
      summary: A case as it stands
      parameters:
      - in: path
        name: case_id
        schema:
          type: string
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - cases
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Case'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
    patch:
      operationId: change_case
      summary: Change a case's design fields or variables
      parameters:
      - in: path
        name: case_id
        schema:
          type: string
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - cases
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedCaseChange'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Case'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/studies/{slug}/members/:
    get:
      operationId: list_members
      summary: Who has a role in the study
      parameters:
      - in: query
        name: cursor
        schema:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
        description: As `next` gives it.
      - in: query
        name: limit
        schema:
          maximum: 10000
          minimum: 1
          type: integer
          default: 100
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - studies
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/MembershipPage'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/members/{username}/:
    put:
      operationId: set_member
      summary: Give a user a role
      parameters:
      - in: path
        name: slug
        schema:
          type: string
        required: true
      - in: path
        name: username
        schema:
          type: string
        required: true
      tags:
      - studies
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewMembership'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Membership'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
    delete:
      operationId: remove_member
      summary: Take away a user's role
      parameters:
      - in: path
        name: slug
        schema:
          type: string
        required: true
      - in: path
        name: username
        schema:
          type: string
        required: true
      tags:
      - studies
      security:
      - token: []
      responses:
        '204':
          description: No response body
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/dispositions/:
    get:
      operationId: list_dispositions
      summary: The built-in dispositions and the study's own
      parameters:
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - studies
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/StudyDispositionPage'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/variables/:
    get:
      operationId: list_variables
      summary: The names of the study's variables
      parameters:
      - in: query
        name: cursor
        schema:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
        description: As `next` gives it.
      - in: query
        name: limit
        schema:
          maximum: 10000
          minimum: 1
          type: integer
          default: 100
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - studies
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/VariablePage'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/audit/:
    get:
      operationId: list_study_audit
      description: What was done to single cases is in the ledger, at `events/`.
      summary: Who did what to the study, newest first
      parameters:
      - in: query
        name: cursor
        schema:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
        description: As `next` gives it.
      - in: query
        name: limit
        schema:
          maximum: 10000
          minimum: 1
          type: integer
          default: 100
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - audit
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AuditEntryPage'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/imports/:
    post:
      operationId: import_file
      description: Without `kind` or `mapping`, the one saved mapping that fits the
        file is used.
      summary: Import a file, all of it or none
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - imports
      requestBody:
        content:
          multipart/form-data:
            schema:
              type: object
              required:
              - file
              properties:
                file:
                  type: string
                  format: binary
                kind:
                  anyOf:
                  - enum:
                    - cases
                    - events
                    - variables
                    - controls
                    - students
                    type: string
                  - type: 'null'
                encoding:
                  anyOf:
                  - type: string
                  - type: 'null'
                decimal:
                  anyOf:
                  - enum:
                    - .
                    - ','
                    type: string
                  - type: 'null'
                date_order:
                  anyOf:
                  - enum:
                    - dmy
                    - mdy
                    type: string
                  - type: 'null'
                sheet:
                  anyOf:
                  - type: string
                  - type: 'null'
                  description: Of a workbook, where several could be meant.
                values:
                  anyOf:
                  - enum:
                    - codes
                    - labels
                    type: string
                  - type: 'null'
                  description: Of Stata and SPSS variables with value labels. By default
                    the codes.
                user_missing:
                  anyOf:
                  - enum:
                    - blank
                    - keep
                    type: string
                  - type: 'null'
                  description: For values that Stata, SPSS or SAS declares missing.
                    By default blank.
                columns:
                  type: string
                  description: As JSON. Our column names, mapped to the file's.
                codes:
                  type: string
                  description: As JSON. The file's outcome codes, mapped to dispositions.
                time_zone:
                  anyOf:
                  - minLength: 1
                    type: string
                  - type: 'null'
                  description: Of the file's times that have no offset.
                mode:
                  anyOf:
                  - type: string
                  - type: 'null'
                  description: The mode of reports that give none.
                tool:
                  anyOf:
                  - enum:
                    - qualtrics
                    - redcap
                    - odk_central
                    - limesurvey
                    - survey_solutions
                    - none
                    type: string
                  - type: 'null'
                  description: By default recognised from the file. `none` reads it
                    as a plain file.
                statuses:
                  type: string
                  description: As JSON. A tool's statuses, mapped to a disposition,
                    to null or to another column.
                form:
                  anyOf:
                  - minLength: 1
                    type: string
                  - type: 'null'
                  description: REDCap's instrument. In other tools, a name to tell
                    questionnaires apart.
                redcap_event:
                  anyOf:
                  - minLength: 1
                    type: string
                  - type: 'null'
                unknown_cases:
                  description: For a tool's records whose case ID is blank or not
                    in the study. By default `"refuse"`.
                  enum:
                  - refuse
                  - skip
                  type: string
                clear:
                  type: string
                  description: As JSON. Columns whose blank cells erase the stored
                    value.
                name:
                  anyOf:
                  - minLength: 1
                    type: string
                  - type: 'null'
                  description: A control table's name; by default the file's.
                mapping:
                  anyOf:
                  - minLength: 1
                    type: string
                  - type: 'null'
                  description: A saved mapping. Other options override its own.
                save_as:
                  anyOf:
                  - minLength: 1
                    type: string
                  - type: 'null'
                  description: Saves the options once the import succeeds.
                rewind:
                  description: Lets an older export undo later ones. By default `false`.
                  type: boolean
                dry_run:
                  type: boolean
                  description: By default `false`.
      security:
      - token: []
      responses:
        '202':
          headers:
            Location:
              schema:
                type: string
              description: The answer's `url`.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/studies/{slug}/mappings/:
    get:
      operationId: list_mappings
      summary: The saved mappings
      parameters:
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - imports
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SavedMappingPage'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/mappings/{name}/:
    get:
      operationId: get_mapping
      summary: A saved mapping
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - imports
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SavedMapping'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
    put:
      operationId: save_mapping
      summary: Save how to read a kind of file
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - imports
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ImportMapping'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SavedMapping'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
    delete:
      operationId: remove_mapping
      summary: Remove a saved mapping
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - imports
      security:
      - token: []
      responses:
        '204':
          description: No response body
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/controls/:
    get:
      operationId: list_controls
      summary: The control tables in force
      parameters:
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - imports
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ControlTablePage'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/jobs/:
    get:
      operationId: list_jobs
      summary: The study's jobs, newest first
      parameters:
      - in: query
        name: cursor
        schema:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
        description: As `next` gives it.
      - in: query
        name: limit
        schema:
          maximum: 10000
          minimum: 1
          type: integer
          default: 100
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - jobs
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/JobPage'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/jobs/{id}/:
    get:
      operationId: get_job
      summary: A job's progress, and then its result or error
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - jobs
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/jobs/{id}/tables/{table}/:
    get:
      operationId: get_result_table
      summary: A table in a job's result, such as `estimates` or `table2`
      parameters:
      - in: query
        name: cursor
        schema:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
        description: As `next` gives it.
      - in: query
        name: exact
        schema:
          type: boolean
          default: false
        description: In CSV, put no apostrophe before text that looks like a formula.
      - in: query
        name: format
        schema:
          enum:
          - json
          - csv
          - excel
          - parquet
          - dta
          - sav
          - xpt
          - xpt8
          type: string
          default: json
        description: Any but `json` gives all the rows at once, as a file.
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: query
        name: limit
        schema:
          maximum: 10000
          minimum: 1
          type: integer
          default: 100
      - in: path
        name: slug
        schema:
          type: string
        required: true
      - in: path
        name: table
        schema:
          type: string
        required: true
      tags:
      - jobs
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TablePage'
            text/csv:
              schema:
                type: string
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/x-stata-dta:
              schema:
                type: string
                format: binary
            application/x-spss-sav:
              schema:
                type: string
                format: binary
            application/x-sas-xport:
              schema:
                type: string
                format: binary
          description: ''
        '304':
          description: The file is the one that If-None-Match names.
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/events/:
    get:
      operationId: list_events
      description: A program that keeps a copy should follow `ledger/`, since a team's
        cases can change.
      summary: The ledger of your cases, in order
      parameters:
      - in: query
        name: cursor
        schema:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
        description: As `next` gives it.
      - in: query
        name: limit
        schema:
          maximum: 10000
          minimum: 1
          type: integer
          default: 100
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - events
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/EventPage'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
    post:
      operationId: record_outcomes
      summary: Record outcomes for many cases
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - events
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OutcomeBatch'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BatchResult'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/studies/{slug}/team-assignments/:
    post:
      operationId: assign_cases
      summary: Give a filtered set of cases to a team
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - cases
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/TeamAssignment'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BatchResult'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/studies/{slug}/ledger/:
    get:
      operationId: follow_ledger
      description: Events are numbered from 1 with no gaps, and become visible in
        that order.
      summary: Every event after a sequence number
      parameters:
      - in: query
        name: after
        schema:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
          default: 0
        description: The `resume_after` of the last page that you stored.
      - in: query
        name: limit
        schema:
          maximum: 10000
          minimum: 1
          type: integer
          default: 1000
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - events
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LedgerPage'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/rates/:
    get:
      operationId: get_rates
      summary: Response rates
      parameters:
      - in: query
        name: as_of
        schema:
          type: string
        description: A day, which counts to its end in the study's time zone, or an
          instant.
      - in: query
        name: by
        schema:
          type: string
        description: A field or variable, or a crossing such as sex*race.
      - in: query
        name: case_type
        schema:
          enum:
          - school
          - class
          - student
          type: string
        description: In a school study; by default students.
      - in: query
        name: confidence
        schema:
          maximum: 0.9999
          minimum: 0.5
          type: number
          default: 0.95
        description: The level of the intervals.
      - in: query
        name: freeze
        schema:
          type: string
        description: Count the cases as this freeze holds them.
      - in: query
        name: lone_psu
        schema:
          enum:
          - refuse
          - merge
          - certainty
          - remove
          type: string
          default: refuse
        description: 'For a stratum with one PSU: `merge` it with the next stratum,
          take it as a `certainty`, or `remove` it from the variance.'
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - rates
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Rates'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/response-curve/:
    get:
      operationId: get_response_curve
      description: Today's respondents by the day of their interview, over today's
        eligible cases.
      summary: Response over time
      parameters:
      - in: query
        name: case_type
        schema:
          enum:
          - school
          - class
          - student
          type: string
        description: In a school study; by default students.
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - rates
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CurvePointPage'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/status/:
    get:
      operationId: get_status
      summary: The final status table, by subsample
      parameters:
      - in: query
        name: as_of
        schema:
          type: string
        description: A day, which counts to its end in the study's time zone, or an
          instant.
      - in: query
        name: by
        schema:
          type: string
          default: subsample
        description: As for rates. Empty gives the whole study alone.
      - in: query
        name: case_type
        schema:
          enum:
          - school
          - class
          - student
          type: string
        description: In a school study; by default students.
      - in: query
        name: exact
        schema:
          type: boolean
          default: false
        description: In CSV, put no apostrophe before text that looks like a formula.
      - in: query
        name: format
        schema:
          enum:
          - json
          - csv
          - excel
          - parquet
          - dta
          - sav
          - xpt
          - xpt8
          type: string
          default: json
        description: Any but `json` gives all the rows at once, as a file.
      - in: query
        name: freeze
        schema:
          type: string
        description: Count the cases as this freeze holds them.
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - rates
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Status'
            text/csv:
              schema:
                type: string
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/x-stata-dta:
              schema:
                type: string
                format: binary
            application/x-spss-sav:
              schema:
                type: string
                format: binary
            application/x-sas-xport:
              schema:
                type: string
                format: binary
          description: ''
        '304':
          description: The file is the one that If-None-Match names.
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/representativeness/:
    get:
      operationId: get_representativeness
      summary: The R-indicator, and its partials by variable and category
      parameters:
      - in: query
        name: as_of
        schema:
          type: string
        description: As for rates.
      - in: query
        name: bands
        schema:
          maximum: 20
          minimum: 2
          type: integer
        description: Cut each variable of 11 or more numbers into this many bands.
      - in: query
        name: case_type
        schema:
          enum:
          - school
          - class
          - student
          type: string
        description: In a school study; by default students.
      - in: query
        name: confidence
        schema:
          maximum: 0.9999
          minimum: 0.5
          type: number
          default: 0.95
        description: The level of the intervals.
      - in: query
        name: freeze
        schema:
          type: string
        description: Count the cases as this freeze holds them.
      - in: query
        name: lone_psu
        schema:
          enum:
          - refuse
          - merge
          - certainty
          - remove
          type: string
          default: refuse
        description: 'For a stratum with one PSU: `merge` it with the next stratum,
          take it as a `certainty`, or `remove` it from the variance.'
      - in: query
        name: phase
        schema:
          enum:
          - '1'
          - both
          type: string
          default: both
        description: '`1` takes Phase 2 respondents as nonrespondents, at base weights.'
      - in: path
        name: slug
        schema:
          type: string
        required: true
      - in: query
        name: terms
        schema:
          maxLength: 2000
          type: string
        description: 'Variables known for all cases, or crossings: such as region,sex*age.'
        required: true
      tags:
      - representativeness
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Representativeness'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/school-rates/:
    get:
      operationId: get_school_rates
      summary: School, class, student and overall response rates
      parameters:
      - in: query
        name: as_of
        schema:
          type: string
        description: A day, which counts to its end in the study's time zone, or an
          instant.
      - in: query
        name: by
        schema:
          type: string
        description: A field or variable, or a crossing such as sex*race.
      - in: query
        name: freeze
        schema:
          type: string
        description: Count the cases as this freeze holds them.
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - schools
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SchoolRates'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/frames/:
    get:
      operationId: list_frames
      summary: The stored frames in force
      parameters:
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - samples
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FramePage'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
    post:
      operationId: store_frame
      description: It replaces one of the same name for later draws. A dry run of
        a design checks its contents.
      summary: Store a frame, or another file that a design names
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - samples
      requestBody:
        content:
          multipart/form-data:
            schema:
              type: object
              required:
              - file
              properties:
                file:
                  type: string
                  format: binary
                name:
                  description: What designs call it; by default the file's name.
                  minLength: 1
                  type: string
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Frame'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/studies/{slug}/samples/:
    get:
      operationId: list_samples
      summary: The study's sample, if it was drawn here
      parameters:
      - in: query
        name: cursor
        schema:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
        description: As `next` gives it.
      - in: query
        name: limit
        schema:
          maximum: 10000
          minimum: 1
          type: integer
          default: 100
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - samples
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SamplePage'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
    post:
      operationId: draw_sample
      description: The selected rows become the study's cases. A dry run gives every
        table but the sample.
      summary: Run a design on a frame
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - samples
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SampleRequest'
          application/yaml:
            schema:
              $ref: '#/components/schemas/SampleRequest'
        required: true
      security:
      - token: []
      responses:
        '202':
          headers:
            Location:
              schema:
                type: string
              description: The answer's `url`.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/studies/{slug}/samples/{name}/:
    get:
      operationId: get_sample
      summary: A sample
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - samples
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Sample'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/samples/{name}/tables/{table}/:
    get:
      operationId: get_sample_table
      summary: One of a sample's tables, such as `sample`, `coverage` or `doubtful`
      parameters:
      - in: query
        name: cursor
        schema:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
        description: As `next` gives it.
      - in: query
        name: exact
        schema:
          type: boolean
          default: false
        description: In CSV, put no apostrophe before text that looks like a formula.
      - in: query
        name: format
        schema:
          enum:
          - json
          - csv
          - excel
          - parquet
          - dta
          - sav
          - xpt
          - xpt8
          type: string
          default: json
        description: Any but `json` gives all the rows at once, as a file.
      - in: query
        name: limit
        schema:
          maximum: 10000
          minimum: 1
          type: integer
          default: 100
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      - in: path
        name: table
        schema:
          type: string
        required: true
      tags:
      - samples
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TablePage'
            text/csv:
              schema:
                type: string
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/x-stata-dta:
              schema:
                type: string
                format: binary
            application/x-spss-sav:
              schema:
                type: string
                format: binary
            application/x-sas-xport:
              schema:
                type: string
                format: binary
          description: ''
        '304':
          description: The file is the one that If-None-Match names.
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/samples/{name}/replay/:
    post:
      operationId: replay_sample
      summary: Check that a sample and its classes follow from the frame and the seed
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - samples
      security:
      - token: []
      responses:
        '202':
          headers:
            Location:
              schema:
                type: string
              description: The answer's `url`.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/studies/{slug}/schools/{case_id}/class-draws/:
    get:
      operationId: list_class_draws
      summary: A school's class draws
      parameters:
      - in: path
        name: case_id
        schema:
          type: string
        required: true
      - in: query
        name: cursor
        schema:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
        description: As `next` gives it.
      - in: query
        name: limit
        schema:
          maximum: 10000
          minimum: 1
          type: integer
          default: 100
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - schools
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ClassDrawPage'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
    post:
      operationId: draw_classes
      description: Each class drawn becomes a case, and so does each of its seats.
      summary: Enter a school's class list, and draw its classes
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      - in: path
        name: case_id
        schema:
          type: string
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - schools
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ClassDrawRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ClassDraw'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/studies/{slug}/classes/{case_id}/students/:
    post:
      operationId: add_students
      summary: Attach anonymous student records to a class
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      - in: path
        name: case_id
        schema:
          type: string
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - schools
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/StudentRecords'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Seated'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/studies/{slug}/splits/:
    get:
      operationId: list_splits
      summary: The study's splits and moves
      parameters:
      - in: query
        name: cursor
        schema:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
        description: As `next` gives it.
      - in: query
        name: limit
        schema:
          maximum: 10000
          minimum: 1
          type: integer
          default: 100
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - splits
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SplitPage'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
    post:
      operationId: split
      summary: Split cases into subsamples or treatments
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - splits
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SplitRequest'
        required: true
      security:
      - token: []
      responses:
        '202':
          headers:
            Location:
              schema:
                type: string
              description: The answer's `url`.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/studies/{slug}/splits/{name}/:
    get:
      operationId: get_split
      summary: A split or a move
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - splits
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Split'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/splits/{name}/list/:
    get:
      operationId: get_assignments
      summary: A split's list, in order
      parameters:
      - in: query
        name: cursor
        schema:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
        description: As `next` gives it.
      - in: query
        name: exact
        schema:
          type: boolean
          default: false
        description: In CSV, put no apostrophe before text that looks like a formula.
      - in: query
        name: format
        schema:
          enum:
          - json
          - csv
          - excel
          - parquet
          - dta
          - sav
          - xpt
          - xpt8
          type: string
          default: json
        description: Any but `json` gives all the rows at once, as a file.
      - in: query
        name: limit
        schema:
          maximum: 10000
          minimum: 1
          type: integer
          default: 100
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - splits
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AssignmentPage'
            text/csv:
              schema:
                type: string
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/x-stata-dta:
              schema:
                type: string
                format: binary
            application/x-spss-sav:
              schema:
                type: string
                format: binary
            application/x-sas-xport:
              schema:
                type: string
                format: binary
          description: ''
        '304':
          description: The file is the one that If-None-Match names.
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/splits/{name}/replay/:
    post:
      operationId: replay_split
      summary: Check that a split follows from the ledger and its seed
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - splits
      security:
      - token: []
      responses:
        '202':
          headers:
            Location:
              schema:
                type: string
              description: The answer's `url`.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/studies/{slug}/moves/:
    post:
      operationId: move
      description: A move is kept among the splits, and is read and replayed there.
      summary: Move cases to another subsample
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - splits
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/MoveRequest'
        required: true
      security:
      - token: []
      responses:
        '202':
          headers:
            Location:
              schema:
                type: string
              description: The answer's `url`.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/studies/{slug}/draw-plans/:
    post:
      operationId: plan_draw
      description: Cost, expected completes and effective sample size against the
        sampling fraction.
      summary: Plan an NRFU draw
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - draws
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PlanRequest'
      security:
      - token: []
      responses:
        '202':
          headers:
            Location:
              schema:
                type: string
              description: The answer's `url`.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/studies/{slug}/draws/:
    get:
      operationId: list_draws
      summary: The study's NRFU draws
      parameters:
      - in: query
        name: cursor
        schema:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
        description: As `next` gives it.
      - in: query
        name: limit
        schema:
          maximum: 10000
          minimum: 1
          type: integer
          default: 100
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - draws
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DrawPage'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
    post:
      operationId: draw
      description: A dry run gives the counts and the expected weighting effect. It
        draws no random number.
      summary: Draw an NRFU subsample
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - draws
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DrawRequest'
        required: true
      security:
      - token: []
      responses:
        '202':
          headers:
            Location:
              schema:
                type: string
              description: The answer's `url`.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/studies/{slug}/draws/{name}/:
    get:
      operationId: get_draw
      summary: A draw
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - draws
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Draw'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/draws/{name}/pool/:
    get:
      operationId: get_pool
      summary: A draw's pool, in selection order
      parameters:
      - in: query
        name: cursor
        schema:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
        description: As `next` gives it.
      - in: query
        name: exact
        schema:
          type: boolean
          default: false
        description: In CSV, put no apostrophe before text that looks like a formula.
      - in: query
        name: format
        schema:
          enum:
          - json
          - csv
          - excel
          - parquet
          - dta
          - sav
          - xpt
          - xpt8
          type: string
          default: json
        description: Any but `json` gives all the rows at once, as a file.
      - in: query
        name: limit
        schema:
          maximum: 10000
          minimum: 1
          type: integer
          default: 100
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - draws
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PoolMemberPage'
            text/csv:
              schema:
                type: string
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/x-stata-dta:
              schema:
                type: string
                format: binary
            application/x-spss-sav:
              schema:
                type: string
                format: binary
            application/x-sas-xport:
              schema:
                type: string
                format: binary
          description: ''
        '304':
          description: The file is the one that If-None-Match names.
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/draws/{name}/releases/:
    post:
      operationId: release_reserve
      summary: Release reserve cases
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - draws
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/ReleaseRequest'
      security:
      - token: []
      responses:
        '202':
          headers:
            Location:
              schema:
                type: string
              description: The answer's `url`.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/studies/{slug}/draws/{name}/void/:
    post:
      operationId: void_draw
      summary: Void a draw before follow-up has begun
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - draws
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/VoidRequest'
        required: true
      security:
      - token: []
      responses:
        '202':
          headers:
            Location:
              schema:
                type: string
              description: The answer's `url`.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/studies/{slug}/draws/{name}/replay/:
    post:
      operationId: replay_draw
      summary: Check that a draw follows from the ledger and its seed
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - draws
      security:
      - token: []
      responses:
        '202':
          headers:
            Location:
              schema:
                type: string
              description: The answer's `url`.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/studies/{slug}/recipe/:
    get:
      operationId: get_recipe
      summary: The study's recipe, or the default
      parameters:
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - recipe
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Recipe'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
    put:
      operationId: save_recipe
      summary: Check a recipe against the study, and save it
      parameters:
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - recipe
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Recipe'
          application/yaml:
            schema:
              $ref: '#/components/schemas/Recipe'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Recipe'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/studies/{slug}/recipe/attrition-model/:
    post:
      operationId: adopt_attrition_model
      summary: Put a compared model into the study's recipe
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - attrition
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/AttritionModelChoice'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Adopted'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/studies/{slug}/previous-wave/:
    post:
      operationId: start_wave
      description: Its respondents become pending cases, whose base weight is their
        weight there.
      summary: Fill an empty study from the weights of the wave before
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - waves
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PreviousWave'
        required: true
      security:
      - token: []
      responses:
        '202':
          headers:
            Location:
              schema:
                type: string
              description: The answer's `url`.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/studies/{slug}/readiness/:
    get:
      operationId: list_readiness_checks
      summary: The checks, newest first
      parameters:
      - in: query
        name: cursor
        schema:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
        description: As `next` gives it.
      - in: query
        name: limit
        schema:
          maximum: 10000
          minimum: 1
          type: integer
          default: 100
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - readiness
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/JobPage'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
    post:
      operationId: check_readiness
      summary: Try the recipe on the live cases, and publish nothing
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - readiness
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewReadinessCheck'
          application/yaml:
            schema:
              $ref: '#/components/schemas/NewReadinessCheck'
      security:
      - token: []
      responses:
        '202':
          headers:
            Location:
              schema:
                type: string
              description: The answer's `url`.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/studies/{slug}/readiness/{id}/findings/:
    get:
      operationId: list_readiness_findings
      summary: The cells that are thin or would fail, failures first
      parameters:
      - in: query
        name: cursor
        schema:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
        description: As `next` gives it.
      - in: query
        name: exact
        schema:
          type: boolean
          default: false
        description: In CSV, put no apostrophe before text that looks like a formula.
      - in: query
        name: format
        schema:
          enum:
          - json
          - csv
          - excel
          - parquet
          - dta
          - sav
          - xpt
          - xpt8
          type: string
          default: json
        description: Any but `json` gives all the rows at once, as a file.
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: query
        name: limit
        schema:
          maximum: 10000
          minimum: 1
          type: integer
          default: 100
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - readiness
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FindingPage'
            text/csv:
              schema:
                type: string
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/x-stata-dta:
              schema:
                type: string
                format: binary
            application/x-spss-sav:
              schema:
                type: string
                format: binary
            application/x-sas-xport:
              schema:
                type: string
                format: binary
          description: ''
        '304':
          description: The file is the one that If-None-Match names.
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/readiness/{id}/cases/:
    get:
      operationId: list_readiness_cases
      summary: The open cases that could fill those cells
      parameters:
      - in: query
        name: cursor
        schema:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
        description: As `next` gives it.
      - in: query
        name: exact
        schema:
          type: boolean
          default: false
        description: In CSV, put no apostrophe before text that looks like a formula.
      - in: query
        name: finding
        schema:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
        description: The number of one finding; by default all.
      - in: query
        name: format
        schema:
          enum:
          - json
          - csv
          - excel
          - parquet
          - dta
          - sav
          - xpt
          - xpt8
          type: string
          default: json
        description: Any but `json` gives all the rows at once, as a file.
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: query
        name: limit
        schema:
          maximum: 10000
          minimum: 1
          type: integer
          default: 100
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - readiness
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/OpenCasePage'
            text/csv:
              schema:
                type: string
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/x-stata-dta:
              schema:
                type: string
                format: binary
            application/x-spss-sav:
              schema:
                type: string
                format: binary
            application/x-sas-xport:
              schema:
                type: string
                format: binary
          description: ''
        '304':
          description: The file is the one that If-None-Match names.
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/freezes/:
    get:
      operationId: list_freezes
      summary: The study's freezes
      parameters:
      - in: query
        name: cursor
        schema:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
        description: As `next` gives it.
      - in: query
        name: limit
        schema:
          maximum: 10000
          minimum: 1
          type: integer
          default: 100
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - freezes
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FreezePage'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
    post:
      operationId: freeze
      summary: Freeze the data and start a weighting run
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - freezes
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewFreeze'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Freeze'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/studies/{slug}/freezes/{name}/:
    get:
      operationId: get_freeze
      summary: A freeze and its runs
      parameters:
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - freezes
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Freeze'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/freezes/{name}/runs/:
    post:
      operationId: start_run
      summary: Weight a freeze again
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - runs
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewRun'
          application/yaml:
            schema:
              $ref: '#/components/schemas/NewRun'
      security:
      - token: []
      responses:
        '202':
          headers:
            Location:
              schema:
                type: string
              description: The answer's `url`.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Run'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/studies/{slug}/freezes/{name}/composite-rates/:
    post:
      operationId: estimate_composite_rates
      summary: A freeze's composite response rates, beside those of double sampling
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - estimates
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CompositeDesign'
          application/yaml:
            schema:
              $ref: '#/components/schemas/CompositeDesign'
      security:
      - token: []
      responses:
        '202':
          headers:
            Location:
              schema:
                type: string
              description: The answer's `url`.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/studies/{slug}/freezes/{name}/attrition/:
    post:
      operationId: compare_attrition_models
      summary: Rank models of attrition on a freeze
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - attrition
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/AttritionComparison'
          application/yaml:
            schema:
              $ref: '#/components/schemas/AttritionComparison'
        required: true
      security:
      - token: []
      responses:
        '202':
          headers:
            Location:
              schema:
                type: string
              description: The answer's `url`.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/studies/{slug}/runs/{id}/:
    get:
      operationId: get_run
      summary: A run's progress, and then its diagnostics or error
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - runs
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Run'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/runs/{id}/report/:
    get:
      operationId: get_report
      summary: A run's weighting report
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - runs
      security:
      - token: []
      responses:
        '200':
          content:
            text/html:
              schema:
                type: string
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/runs/{id}/bundle/:
    get:
      operationId: get_bundle
      description: '`fieldops weigh BUNDLE --out DIR` rebuilds the weights from it,
        with no server.'
      summary: A run's frozen data, rules, recipe and controls
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - runs
      security:
      - token: []
      responses:
        '200':
          content:
            application/zip:
              schema:
                type: string
                format: binary
          description: ''
        '304':
          description: The file is the one that If-None-Match names.
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/runs/{id}/comparison/:
    get:
      operationId: compare_runs
      summary: What differs between two runs' inputs, and how the weights moved
      parameters:
      - in: query
        name: baseline
        schema:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
        description: The run to compare with. By default the one whose weights this
          replaced.
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - runs
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RunComparison'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/estimates/:
    post:
      operationId: estimate
      summary: Totals, means, proportions, ratios and differences, with their errors
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - estimates
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/EstimateRequest'
      security:
      - token: []
      responses:
        '202':
          headers:
            Location:
              schema:
                type: string
              description: The answer's `url`.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Job'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/studies/{slug}/weights/:
    get:
      operationId: list_weight_sets
      summary: The published weight sets
      parameters:
      - in: query
        name: freeze
        schema:
          type: string
        description: By default the newest that has weights.
      - in: query
        name: run
        schema:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
        description: By default the freeze's latest that succeeded.
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - weights
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/WeightSetPage'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/weights/{name}/:
    get:
      operationId: get_weights
      summary: One set's weights
      parameters:
      - in: query
        name: cursor
        schema:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
        description: As `next` gives it.
      - in: query
        name: exact
        schema:
          type: boolean
          default: false
        description: In CSV, put no apostrophe before text that looks like a formula.
      - in: query
        name: format
        schema:
          enum:
          - json
          - csv
          - excel
          - parquet
          - dta
          - sav
          - xpt
          - xpt8
          type: string
          default: json
        description: Any but `json` gives all the rows at once, as a file.
      - in: query
        name: freeze
        schema:
          type: string
        description: By default the newest that has weights.
      - in: query
        name: limit
        schema:
          maximum: 10000
          minimum: 1
          type: integer
          default: 1000
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: query
        name: replicates
        schema:
          type: boolean
          default: false
        description: 'Adds them: a list, or in a file `rep_1`, `rep_2` and so on.'
      - in: query
        name: run
        schema:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
        description: By default the freeze's latest that succeeded.
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - weights
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/WeightPage'
            text/csv:
              schema:
                type: string
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/x-stata-dta:
              schema:
                type: string
                format: binary
            application/x-spss-sav:
              schema:
                type: string
                format: binary
            application/x-sas-xport:
              schema:
                type: string
                format: binary
          description: ''
        '304':
          description: The file is the one that If-None-Match names.
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/weights/{name}/replicates/:
    get:
      operationId: get_replication
      summary: 'How to use a set''s replicates: coefficients, and lines for R, Stata
        and SAS'
      parameters:
      - in: query
        name: freeze
        schema:
          type: string
        description: By default the newest that has weights.
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: query
        name: run
        schema:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
        description: By default the freeze's latest that succeeded.
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - weights
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Replication'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/weights/{name}/factors/:
    get:
      operationId: get_factors
      description: A row has `case_id`, `base_weight`, a factor for each step such
        as `1_phase2`, and `weight`.
      summary: Every case's factor at every step
      parameters:
      - in: query
        name: cursor
        schema:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
        description: As `next` gives it.
      - in: query
        name: exact
        schema:
          type: boolean
          default: false
        description: In CSV, put no apostrophe before text that looks like a formula.
      - in: query
        name: format
        schema:
          enum:
          - json
          - csv
          - excel
          - parquet
          - dta
          - sav
          - xpt
          - xpt8
          type: string
          default: json
        description: Any but `json` gives all the rows at once, as a file.
      - in: query
        name: freeze
        schema:
          type: string
        description: By default the newest that has weights.
      - in: query
        name: limit
        schema:
          maximum: 10000
          minimum: 1
          type: integer
          default: 1000
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: query
        name: run
        schema:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
        description: By default the freeze's latest that succeeded.
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - weights
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/FactorPage'
            text/csv:
              schema:
                type: string
            application/vnd.apache.parquet:
              schema:
                type: string
                format: binary
            application/x-stata-dta:
              schema:
                type: string
                format: binary
            application/x-spss-sav:
              schema:
                type: string
                format: binary
            application/x-sas-xport:
              schema:
                type: string
                format: binary
          description: ''
        '304':
          description: The file is the one that If-None-Match names.
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/weights/{name}/cases/{case_id}/:
    get:
      operationId: explain_weight
      summary: One case's weight, from base to final
      parameters:
      - in: path
        name: case_id
        schema:
          type: string
        required: true
      - in: query
        name: freeze
        schema:
          type: string
        description: By default the newest that has weights.
      - in: path
        name: name
        schema:
          type: string
        required: true
      - in: query
        name: run
        schema:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
        description: By default the freeze's latest that succeeded.
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - weights
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/WeightExplanation'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/webhooks/:
    get:
      operationId: list_webhooks
      summary: The study's webhooks
      parameters:
      - in: query
        name: cursor
        schema:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
        description: As `next` gives it.
      - in: query
        name: limit
        schema:
          maximum: 10000
          minimum: 1
          type: integer
          default: 100
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - webhooks
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/WebhookPage'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
    post:
      operationId: add_webhook
      description: Messages are signed by the Standard Webhooks specification.
      summary: Have a URL told when a run succeeds or fails
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - webhooks
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewWebhook'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/WebhookWithSecret'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/studies/{slug}/webhooks/{id}/:
    get:
      operationId: get_webhook
      summary: A webhook
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - webhooks
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Webhook'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
    patch:
      operationId: change_webhook
      summary: Change or pause a webhook
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - webhooks
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedWebhookChange'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Webhook'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
    delete:
      operationId: remove_webhook
      summary: Remove a webhook, and drop its queued messages
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - webhooks
      security:
      - token: []
      responses:
        '204':
          description: No response body
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/webhooks/{id}/secret/:
    post:
      operationId: replace_webhook_secret
      description: For 24 hours, messages are signed with the old secret as well.
      summary: Replace a webhook's secret
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - webhooks
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/WebhookWithSecret'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/studies/{slug}/webhooks/{id}/ping/:
    post:
      operationId: ping_webhook
      summary: Send a test message, once
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - webhooks
      security:
      - token: []
      responses:
        '202':
          headers:
            Location:
              schema:
                type: string
              description: The answer's `url`.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Delivery'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
  /api/v1/studies/{slug}/webhooks/{id}/deliveries/:
    get:
      operationId: list_deliveries
      summary: A webhook's log, newest first
      parameters:
      - in: query
        name: cursor
        schema:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
        description: As `next` gives it.
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: query
        name: limit
        schema:
          maximum: 10000
          minimum: 1
          type: integer
          default: 100
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - webhooks
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DeliveryPage'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/webhooks/{id}/deliveries/{delivery}/:
    get:
      operationId: get_delivery
      summary: A message, with each try at delivering it
      parameters:
      - in: path
        name: delivery
        schema:
          type: integer
        required: true
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - webhooks
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Delivery'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
  /api/v1/studies/{slug}/webhooks/{id}/deliveries/{delivery}/redeliver/:
    post:
      operationId: redeliver
      summary: Send a message again
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
        description: A resend with the same key has no second effect, and gets the
          same answer.
      - in: path
        name: delivery
        schema:
          type: integer
        required: true
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - webhooks
      security:
      - token: []
      responses:
        '202':
          headers:
            Location:
              schema:
                type: string
              description: The answer's `url`.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Delivery'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The request or its data cannot be used as given.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Your role does not allow this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: It does not exist, or is not yours to see.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study's present state stands against it.
        '429':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Retry-After gives the seconds to wait.
        '503':
          headers:
            Retry-After:
              schema:
                type: integer
              description: The seconds to wait.
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The study or the database is busy. Retry.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body's Content-Type is not one that it takes.
components:
  schemas:
    Adopted:
      type: object
      properties:
        model:
          type: string
        recipe:
          type: object
          additionalProperties: {}
          description: As it is now saved.
        warnings:
          type: array
          items:
            type: string
      required:
      - model
      - recipe
      - warnings
    Adults:
      additionalProperties: false
      description: The factor min(adults, cap), since one of a household's adults
        is interviewed.
      properties:
        count:
          description: The variable that holds the count.
          minLength: 1
          type: string
        cap:
          anyOf:
          - maximum: 1000
            minimum: 1
            type: integer
          - type: 'null'
          description: Larger counts are taken as this.
        unknown:
          description: Codes for no answer, such as don't know and refused.
          items:
            type: string
          type: array
        where:
          anyOf:
          - additionalProperties: true
            type: object
          - type: 'null'
          description: The cases to adjust. The rest get the factor 1.
      required:
      - count
      type: object
    AllocatedStrata:
      type: object
      properties:
        strata:
          type: array
          items:
            $ref: '#/components/schemas/AllocatedStratum'
      required:
      - strata
    AllocatedStratum:
      type: object
      properties:
        stratum:
          type: string
        units:
          type: integer
        n:
          type: integer
          description: The units to select.
      required:
      - n
      - stratum
      - units
    AllocationRequest:
      additionalProperties: false
      properties:
        total:
          description: The units to select from all the strata.
          maximum: 1000000000
          minimum: 1
          type: integer
        strata:
          items:
            $ref: '#/components/schemas/StratumFigures'
          maxItems: 2000
          minItems: 1
          type: array
        allocation:
          enum:
          - proportional
          - neyman
          - equal
          type: string
          description: By default `"proportional"`.
        minimum:
          description: The fewest units that a stratum is given. By default `1`.
          maximum: 1000000000
          minimum: 1
          type: integer
      required:
      - total
      - strata
      type: object
    Assignment:
      type: object
      properties:
        case_id:
          type: string
        before:
          type:
          - string
          - 'null'
        label:
          type:
          - string
          - 'null'
          description: Null for a case that stayed as it was.
      required:
      - before
      - case_id
      - label
    AssignmentPage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Assignment'
        next:
          type:
          - string
          - 'null'
          format: uri
      required:
      - next
      - results
    AttritionComparison:
      additionalProperties: false
      description: The cases' base weights are the first wave's weights.
      properties:
        version:
          description: The version of this format. By default `1`.
          maximum: 1
          minimum: 1
          type: integer
        items:
          description: First-wave numbers, or VARIABLE=LEVEL.
          items:
            minLength: 1
            type: string
          maxItems: 200
          minItems: 1
          type: array
        population:
          description: Whether the count of cases is one more item. By default `true`.
          type: boolean
        missing_items:
          enum:
          - refuse
          - zero
          type: string
          description: By default `"refuse"`.
        models:
          additionalProperties:
            $ref: '#/components/schemas/Nonresponse'
          description: Each as the step `nonresponse`, but by default logistic.
          maxProperties: 50
          minProperties: 1
          propertyNames:
            minLength: 1
          type: object
        waves:
          additionalProperties:
            $ref: '#/components/schemas/AttritionWave'
          maxProperties: 20
          minProperties: 1
          propertyNames:
            minLength: 1
          type: object
          description: 'By default `{"this wave": {"ineligible": null, "responded":
            null}}`.'
        rake:
          anyOf:
          - $ref: '#/components/schemas/Calibrate'
          - type: 'null'
          description: As the step `calibrate`, by default to the first wave's totals.
        cells:
          anyOf:
          - type: string
          - type: 'null'
          description: A crossing for m*; by default that of `rake`'s terms.
        shuffle_cells:
          description: Whether m* also permutes the order of the cells. By default
            `false`.
          type: boolean
        permutations:
          maximum: 10000
          minimum: 2
          type: integer
          description: By default `100`.
        seed:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
          description: By default `1`.
        bound_constant:
          exclusiveMinimum: 0
          maximum: 100
          type: number
          description: By default `1.2286`.
        rank_by:
          enum:
          - M
          - M_star
          - M_cum
          type: string
          description: By default `"M"`.
        where:
          anyOf:
          - additionalProperties: true
            type: object
          - type: 'null'
          description: The cases of the panel.
        variables:
          additionalProperties:
            $ref: '#/components/schemas/DerivedVariable'
          maxProperties: 500
          propertyNames:
            minLength: 1
          type: object
        columns:
          additionalProperties:
            type: string
          description: For a file, as in a recipe.
          type: object
        codes:
          additionalProperties:
            type: string
          description: Likewise.
          type: object
        file:
          $ref: '#/components/schemas/FileOptions'
          description: 'Likewise. By default `{"encoding": null, "decimal": null,
            "date_order": null, "sheet": null, "values": null, "user_missing": null}`.'
        study:
          $ref: '#/components/schemas/StudyRules'
          description: 'Likewise. By default `{"status_date": null, "time_zone": "UTC",
            "presume_eligible": true, "count_partials": false, "late_responders":
            "phase1", "eligibility_rate": null, "dispositions": {}}`.'
      required:
      - items
      - models
      type: object
    AttritionModelChoice:
      additionalProperties: false
      properties:
        job:
          description: The ID of the comparison's job.
          maximum: 9223372036854775807
          minimum: 0
          type: integer
        model:
          anyOf:
          - type: string
          - type: 'null'
          description: By default the first in its ranking.
        weights:
          anyOf:
          - type: string
          - type: 'null'
          description: The weight set. It may be left out if there is one.
        rake:
          description: Whether to adopt the comparison's raking too. By default `false`.
          type: boolean
      required:
      - job
      type: object
    AttritionWave:
      additionalProperties: false
      description: With neither key, the cases' own dispositions say who responded
        and who is eligible.
      properties:
        responded:
          anyOf:
          - additionalProperties: true
            type: object
          - type: 'null'
        ineligible:
          anyOf:
          - additionalProperties: true
            type: object
          - type: 'null'
          description: Such as the dead. They leave both totals.
      type: object
    AuditEntry:
      type: object
      properties:
        id:
          type: integer
        created_at:
          type: string
          format: date-time
        actor:
          type: string
        action:
          type: string
        details:
          type: object
          additionalProperties: {}
      required:
      - action
      - actor
      - created_at
      - details
      - id
    AuditEntryPage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/AuditEntry'
        next:
          type:
          - string
          - 'null'
          format: uri
      required:
      - next
      - results
    BaseWeights:
      additionalProperties: false
      description: |-
        Makes the base weight N / n, the units on the frame over those sampled, within any strata.

        It is the base weight for the whole run: for Phase 2, for `controls: frame` and for the replicates.
      properties:
        frame:
          description: 'N: a number, or with strata a mapping or the name of a control
            table.'
          oneOf:
          - anyOf:
            - type: number
            - type: string
          - additionalProperties:
              type: number
            type: object
        sample:
          anyOf:
          - oneOf:
            - anyOf:
              - type: number
              - type: string
            - additionalProperties:
                type: number
              type: object
          - type: 'null'
          description: n, likewise. By default the number of cases.
        strata:
          description: Variables that are crossed into the strata.
          items:
            minLength: 1
            type: string
          maxItems: 20
          type: array
        replace:
          description: Whether to discard other base weights that cases have. By default
            `false`.
          type: boolean
      required:
      - frame
      type: object
    BatchResult:
      type: object
      properties:
        dry_run:
          type: boolean
        count:
          type: integer
          description: The cases in the batch.
        selection:
          type:
          - string
          - 'null'
        cases_changed:
          type: integer
        events_added:
          type: integer
        new_conflicts:
          type: integer
        disposition_changes:
          type: array
          items:
            $ref: '#/components/schemas/DispositionChange'
      required:
      - cases_changed
      - count
      - disposition_changes
      - dry_run
      - events_added
      - new_conflicts
      - selection
    BoundedStrata:
      type: object
      properties:
        strata:
          type: array
          items:
            $ref: '#/components/schemas/BoundedStratum'
      required:
      - strata
    BoundedStratum:
      type: object
      properties:
        stratum:
          type: integer
        up_to:
          type: number
          format: double
          description: A value on this bound is in the stratum.
        units:
          type: integer
      required:
      - stratum
      - units
      - up_to
    Bounds:
      additionalProperties: false
      properties:
        lower:
          anyOf:
          - exclusiveMaximum: 1
            minimum: 0
            type: number
          - type: 'null'
          description: The least adjustment factor.
        upper:
          anyOf:
          - exclusiveMinimum: 1
            type: number
          - type: 'null'
          description: The greatest.
      type: object
    BoundsRequest:
      additionalProperties: false
      properties:
        values:
          description: One for each unit.
          items:
            maximum: 1000000000000000.0
            minimum: -1000000000000000.0
            type: number
          maxItems: 200000
          minItems: 1
          type: array
        count:
          description: Of strata. There are fewer if fewer classes hold a value.
          maximum: 100
          minimum: 2
          type: integer
        classes:
          description: Of equal width, in which f is counted. By default `100`.
          maximum: 100000
          minimum: 2
          type: integer
      required:
      - values
      - count
      type: object
    Calibrate:
      additionalProperties: false
      description: Makes the respondents' weights meet control totals. Without bounds,
        the method gem is raking.
      properties:
        terms:
          description: Variables, or crossings like sex*race.
          items:
            oneOf:
            - type: string
            - $ref: '#/components/schemas/NumericTerm'
          maxItems: 500
          type: array
        missing:
          description: What to do with a missing value. By default `"refuse"`.
          enum:
          - refuse
          - level
          type: string
        collapse:
          anyOf:
          - $ref: '#/components/schemas/Collapse'
          - type: 'null'
        lower:
          anyOf:
          - oneOf:
            - type: number
            - $ref: '#/components/schemas/FromVariable'
          - type: 'null'
          description: The least adjustment factor.
        centre:
          anyOf:
          - oneOf:
            - type: number
            - $ref: '#/components/schemas/FromVariable'
          - type: 'null'
          description: The factor where the model's terms add to 0.
        upper:
          anyOf:
          - oneOf:
            - type: number
            - $ref: '#/components/schemas/FromVariable'
          - type: 'null'
          description: The greatest adjustment factor.
        controls:
          description: '`frame`, `two_phase_frame`, the name of a control table, or
            another weight set.'
          oneOf:
          - type: string
          - $ref: '#/components/schemas/OtherSet'
        method:
          enum:
          - gem
          - linear
          type: string
          description: By default `"gem"`.
        rescale_controls:
          description: Scale every margin to the total of the first. By default `false`.
          type: boolean
        population:
          anyOf:
          - exclusiveMinimum: 0
            type: number
          - type: 'null'
          description: What a table's shares are of. By default the respondents' weights
            keep their sum.
        prescale:
          anyOf:
          - type: boolean
          - type: 'null'
          description: Scale the weights to the controls' total before the bounds
            apply. By default, only when the set is a subset that does not yet stand
            for the whole.
        trim:
          anyOf:
          - $ref: '#/components/schemas/TrimRule'
          - type: 'null'
          description: A limit on the weights, to hold with the controls.
      required:
      - controls
      type: object
    Case:
      type: object
      properties:
        case_id:
          type: string
        base_weight:
          type:
          - number
          - 'null'
          format: double
        stratum:
          type:
          - string
          - 'null'
        psu:
          type:
          - string
          - 'null'
        subsample:
          type:
          - string
          - 'null'
        team:
          type:
          - string
          - 'null'
        disposition:
          type: string
        aapor_class:
          enum:
          - I
          - P
          - R
          - NC
          - O
          - UH
          - UR
          - UO
          - NE
          type: string
          description: |-
            * `I` - I
            * `P` - P
            * `R` - R
            * `NC` - NC
            * `O` - O
            * `UH` - UH
            * `UR` - UR
            * `UO` - UO
            * `NE` - NE
          x-spec-enum-id: 847ef5101c0d160f
        eligibility:
          enum:
          - eligible
          - ineligible
          - unknown
          type: string
          description: |-
            * `eligible` - eligible
            * `ineligible` - ineligible
            * `unknown` - unknown
          x-spec-enum-id: 2a5079e8119708d6
        respondent:
          type: boolean
        outcome_mode:
          type:
          - string
          - 'null'
          description: The mode of the report that gives the disposition.
        date_of_death:
          type:
          - string
          - 'null'
          format: date
        conflict:
          type:
          - string
          - 'null'
          description: Reports that contradict each other, for a person to correct.
        phase:
          type: integer
        nrfu:
          enum:
          - selected
          - reserve
          - not_selected
          - excluded
          - null
          type:
          - string
          - 'null'
          description: |-
            * `selected` - selected
            * `reserve` - reserve
            * `not_selected` - not_selected
            * `excluded` - excluded
          x-spec-enum-id: 5f7d7c0a6df9f055
        nrfu_probability:
          type:
          - number
          - 'null'
          format: double
        nrfu_draw:
          type:
          - string
          - 'null'
        nrfu_stratum:
          type:
          - string
          - 'null'
        short_follow_up:
          enum:
          - routed
          - completed
          - null
          type:
          - string
          - 'null'
          description: |-
            * `routed` - routed
            * `completed` - completed
          x-spec-enum-id: 5cecc1466e36b889
        version:
          type: integer
        variables:
          type: object
          additionalProperties:
            type: string
      required:
      - aapor_class
      - base_weight
      - case_id
      - conflict
      - date_of_death
      - disposition
      - eligibility
      - nrfu
      - nrfu_draw
      - nrfu_probability
      - nrfu_stratum
      - outcome_mode
      - phase
      - psu
      - respondent
      - short_follow_up
      - stratum
      - subsample
      - team
      - variables
      - version
    CaseCounts:
      type: object
      properties:
        cases:
          type: integer
        eligible:
          type: integer
        ineligible:
          type: integer
        unknown:
          type: integer
        respondents:
          type: integer
        selected:
          type: integer
        phase2_respondents:
          type: integer
        late_responders:
          type: integer
        classes:
          type: object
          additionalProperties:
            type: integer
        dispositions:
          type: object
          additionalProperties:
            type: integer
      required:
      - cases
      - classes
      - dispositions
      - eligible
      - ineligible
      - late_responders
      - phase2_respondents
      - respondents
      - selected
      - unknown
    CaseOutcome:
      additionalProperties: false
      properties:
        version:
          anyOf:
          - maximum: 9223372036854775807
            minimum: 0
            type: integer
          - type: 'null'
          description: The version you saw. If it is stale, you get 409.
        occurred_at:
          anyOf:
          - format: date-time
            type: string
          - type: 'null'
          description: With no offset, in the study's time zone.
        mode:
          anyOf:
          - type: string
          - type: 'null'
        date_of_death:
          anyOf:
          - format: date
            type: string
          - type: 'null'
        note:
          anyOf:
          - maxLength: 100000
            type: string
          - type: 'null'
        disposition:
          type: string
        case_id:
          type: string
      required:
      - disposition
      - case_id
      type: object
    CasePage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Case'
        next:
          type:
          - string
          - 'null'
          format: uri
      required:
      - next
      - results
    Casro:
      additionalProperties: false
      description: |-
        Divides each respondent's weight by the CASRO response rate of its cell of the crossed terms.

        With sums of the current weights, the rate is C / (E + U E / (E + I)): C completes, E in scope, I out of
        scope and U undetermined. It is AAPOR's RR3, and after an NRFU draw the sums are of two-phase weights.
      properties:
        terms:
          description: Variables, or crossings like sex*race.
          items:
            oneOf:
            - type: string
            - $ref: '#/components/schemas/NumericTerm'
          maxItems: 500
          type: array
        missing:
          description: What to do with a missing value. By default `"refuse"`.
          enum:
          - refuse
          - level
          type: string
        collapse:
          anyOf:
          - $ref: '#/components/schemas/Collapse'
          - type: 'null'
      type: object
    CategoryPartials:
      type: object
      properties:
        level:
          type:
          - string
          - 'null'
          description: Null for missing.
        cases:
          type: integer
        respondents:
          type: integer
        share:
          type: number
          format: double
          description: Of the weighted sample.
        response_rate:
          type: number
          format: double
        unconditional:
          type: number
          format: double
          description: Negative where the category is under-represented.
        se:
          type:
          - number
          - 'null'
          format: double
          description: Of `unconditional`, as is the interval.
        ci_low:
          type:
          - number
          - 'null'
          format: double
        ci_high:
          type:
          - number
          - 'null'
          format: double
        conditional:
          type: number
          format: double
          description: What the other variables do not explain. It has no sign.
      required:
      - cases
      - ci_high
      - ci_low
      - conditional
      - level
      - respondents
      - response_rate
      - se
      - share
      - unconditional
    ChangedCases:
      type: object
      properties:
        added:
          type: integer
        removed:
          type: integer
          description: Those of a baseline that is the later freeze.
        changes:
          type: array
          items:
            $ref: '#/components/schemas/ChangedValues'
      required:
      - added
      - changes
      - removed
    ChangedControl:
      type: object
      properties:
        table:
          type: string
        variable:
          type: string
        level:
          type: string
        before:
          type:
          - number
          - 'null'
          format: double
        after:
          type:
          - number
          - 'null'
          format: double
      required:
      - after
      - before
      - level
      - table
      - variable
    ChangedOutcome:
      type: object
      properties:
        outcome:
          type: string
        level:
          type:
          - string
          - 'null'
          description: Null for a mean.
        before:
          type:
          - object
          - 'null'
          additionalProperties:
            type:
            - number
            - 'null'
            format: double
          description: '`estimate` and `se`.'
        after:
          type:
          - object
          - 'null'
          additionalProperties:
            type:
            - number
            - 'null'
            format: double
        difference:
          type:
          - number
          - 'null'
          format: double
      required:
      - after
      - before
      - difference
      - level
      - outcome
    ChangedValues:
      type: object
      properties:
        name:
          type: string
        is_variable:
          type: boolean
        count:
          type: integer
          description: Of the cases that both freezes have.
        commonest:
          type: array
          items:
            type: object
            additionalProperties: {}
          description: '`before`, `after`, `count`.'
      required:
      - commonest
      - count
      - is_variable
      - name
    ClassDraw:
      type: object
      properties:
        school:
          type: string
        number:
          type: integer
          description: The highest is in force.
        classes:
          type: array
          items:
            $ref: '#/components/schemas/DrawnClass'
        class_list:
          type: object
          additionalProperties: {}
        warnings:
          type: array
          items:
            type: string
        reason:
          type:
          - string
          - 'null'
        actor:
          type: string
        created_at:
          type: string
          format: date-time
      required:
      - actor
      - class_list
      - classes
      - created_at
      - number
      - reason
      - school
      - warnings
    ClassDrawPage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/ClassDraw'
        next:
          type:
          - string
          - 'null'
          format: uri
      required:
      - next
      - results
    ClassDrawRequest:
      additionalProperties: false
      properties:
        classes:
          items:
            $ref: '#/components/schemas/ListedClass'
          maxItems: 2000
          type: array
        enrolment:
          additionalProperties:
            additionalProperties:
              maximum: 100000
              minimum: 0
              type: integer
            propertyNames:
              minLength: 1
            type: object
          description: 'By grade and sex, such as {"9": {"female": 120, "male": 131}}.'
          maxProperties: 20
          propertyNames:
            minLength: 1
          type: object
        empty_grades:
          description: Grades in which the school now has no students.
          items:
            minLength: 1
            type: string
          type: array
        reason:
          anyOf:
          - maxLength: 2000
            minLength: 1
            type: string
          - type: 'null'
          description: Why an earlier draw is redone. For managers.
      required:
      - classes
      type: object
    Collapse:
      additionalProperties: false
      properties:
        min_cases:
          description: The fewest cases that may carry a cell's weight.
          minimum: 1
          type: integer
        order:
          additionalProperties:
            items:
              type: string
            type: array
          description: Which levels of a variable are neighbours.
          type: object
        first:
          description: The variables of a crossing to merge, in turn. By default the
            last is first.
          items:
            minLength: 1
            type: string
          maxItems: 20
          type: array
      required:
      - min_cases
      type: object
    Combine:
      additionalProperties: false
      description: |-
        Mixes sets that each stand for the same population: w = sum of share * w, with shares that sum to 1.

        Shares in proportion to 1 / UWE are alpha of Biemer and Liao's equation (14), and in proportion to
        n / UWE they are lambda of their section 8. A case that one set lacks gets only the others' shares.
      properties:
        sets:
          items:
            type: string
          maxItems: 50
          minItems: 2
          type: array
        by:
          enum:
          - effective_size
          - uwe
          type: string
          description: By default `"effective_size"`.
        over:
          anyOf:
          - enum:
            - shared
            - own
            type: string
          - type: 'null'
          description: 'Whose weights are measured: the respondents of all the sets,
            which is the default with `by: uwe`, or each set''s own.'
        shares:
          anyOf:
          - items:
              exclusiveMaximum: 1
              exclusiveMinimum: 0
              type: number
            type: array
          - type: 'null'
          description: Fixed shares.
      required:
      - sets
      type: object
    ComparedRun:
      type: object
      properties:
        run:
          type: integer
        freeze:
          type: string
        cases:
          type: object
          additionalProperties:
            type: integer
        warnings:
          type: array
          items:
            type: string
        variance:
          type:
          - string
          - 'null'
          description: 'The method of its outcomes'' errors: `taylor` or `replicates`.'
        unpaired_sets:
          type: array
          items:
            $ref: '#/components/schemas/WeightSetSummary'
          description: Published sets that the other run lacks.
      required:
      - cases
      - freeze
      - run
      - unpaired_sets
      - variance
      - warnings
    ComparedSet:
      type: object
      properties:
        before:
          $ref: '#/components/schemas/WeightSetSummary'
        after:
          $ref: '#/components/schemas/WeightSetSummary'
        in_both:
          type: integer
          description: The cases that have a weight in both runs.
        changed:
          type: integer
          description: Those of them whose weight differs.
        correlation:
          type:
          - number
          - 'null'
          format: double
        ratios:
          type:
          - object
          - 'null'
          additionalProperties:
            type: number
            format: double
          description: 'Of after to before: `min`, `p5`, `p25`, `p50`, `p75`, `p95`
            and `max`.'
        ratio_histogram:
          type:
          - object
          - 'null'
          additionalProperties: {}
          description: '`edges`, `counts` and `log`.'
        share_moved:
          type:
          - number
          - 'null'
          format: double
          description: The share of the total weight that passed to other cases.
        gained:
          $ref: '#/components/schemas/OneSidedWeights'
        lost:
          $ref: '#/components/schemas/OneSidedWeights'
        largest_changes:
          type: array
          items:
            $ref: '#/components/schemas/MovedWeight'
        outcomes:
          type: array
          items:
            $ref: '#/components/schemas/ChangedOutcome'
      required:
      - after
      - before
      - changed
      - correlation
      - gained
      - in_both
      - largest_changes
      - lost
      - outcomes
      - ratio_histogram
      - ratios
      - share_moved
    CompositeDesign:
      additionalProperties: false
      properties:
        poststratify:
          $ref: '#/components/schemas/CompositePoststratification'
          description: 'By default `{"lower": null, "upper": null, "terms": [], "missing":
            "refuse", "collapse": null, "controls": null}`.'
        model:
          $ref: '#/components/schemas/ImputationModel'
          description: 'By default `{"terms": [], "missing": "refuse", "collapse":
            null, "upper": null, "fit_to": "sample"}`.'
        domains:
          description: Variables or crossings. The overall rate is always given.
          items:
            type: string
          maxItems: 100
          type: array
        compare:
          anyOf:
          - const: domains
            type: string
          - type: 'null'
          description: Adds the difference of each two levels of a variable or crossing.
        dual_frame:
          $ref: '#/components/schemas/Bounds'
          description: 'By default `{"lower": null, "upper": null}`.'
        etas:
          description: The grid. By default `[0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35,
            0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95]`.
          items:
            maximum: 0.999
            minimum: 0.001
            type: number
          maxItems: 200
          minItems: 1
          type: array
        ineligible:
          description: '`excluded` as in `response_rate`, or `responding` as in the
            paper. By default `"excluded"`.'
          enum:
          - excluded
          - responding
          type: string
        replicates:
          $ref: '#/components/schemas/Replicates'
          description: 'By default `{"stratum": "stratum", "psu": "psu", "certainty":
            null, "ssu": null, "lone_psu": "refuse", "method": "jackknife", "count":
            null, "group_size": null, "grouping": "random", "seed": 1, "block_size":
            null}`.'
        where:
          anyOf:
          - additionalProperties: true
            type: object
          - type: 'null'
          description: Limits it to part of the study, such as a subsample.
        variables:
          additionalProperties:
            $ref: '#/components/schemas/DerivedVariable'
          description: New variables, made in order.
          maxProperties: 500
          propertyNames:
            minLength: 1
          type: object
        confidence:
          description: The level of the intervals. By default `0.95`.
          maximum: 0.9999
          minimum: 0.5
          type: number
      type: object
    CompositePoststratification:
      additionalProperties: false
      properties:
        lower:
          anyOf:
          - exclusiveMaximum: 1
            minimum: 0
            type: number
          - type: 'null'
          description: The least adjustment factor.
        upper:
          anyOf:
          - exclusiveMinimum: 1
            type: number
          - type: 'null'
          description: The greatest.
        terms:
          description: Variables, or crossings like sex*race.
          items:
            oneOf:
            - type: string
            - $ref: '#/components/schemas/NumericTerm'
          maxItems: 500
          type: array
        missing:
          description: What to do with a missing value. By default `"refuse"`.
          enum:
          - refuse
          - level
          type: string
        collapse:
          anyOf:
          - $ref: '#/components/schemas/Collapse'
          - type: 'null'
        controls:
          anyOf:
          - type: string
          - type: 'null'
          description: A control table that counts the ineligible too. By default
            the sample's own totals.
      type: object
    ControlTable:
      type: object
      properties:
        name:
          type: string
        totals:
          type: object
          additionalProperties:
            type: object
            additionalProperties:
              type: number
              format: double
        actor:
          type: string
        created_at:
          type: string
          format: date-time
      required:
      - actor
      - created_at
      - name
      - totals
    ControlTablePage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/ControlTable'
        next:
          type:
          - string
          - 'null'
          format: uri
      required:
      - next
      - results
    Correction:
      additionalProperties: false
      description: |-
        With `event`, withdraws that one report, and puts `disposition`, if given, in its place.

        With `disposition` alone, makes that the case's disposition, and withdraws every report in its way.
      properties:
        version:
          anyOf:
          - maximum: 9223372036854775807
            minimum: 0
            type: integer
          - type: 'null'
          description: The version you saw. If it is stale, you get 409.
        occurred_at:
          anyOf:
          - format: date-time
            type: string
          - type: 'null'
          description: With no offset, in the study's time zone.
        mode:
          anyOf:
          - type: string
          - type: 'null'
        date_of_death:
          anyOf:
          - format: date
            type: string
          - type: 'null'
        note:
          anyOf:
          - maxLength: 100000
            type: string
          - type: 'null'
        reason:
          maxLength: 2000
          minLength: 1
          type: string
        disposition:
          anyOf:
          - type: string
          - type: 'null'
        event:
          anyOf:
          - maximum: 9223372036854775807
            minimum: 0
            type: integer
          - type: 'null'
          description: The sequence number of a mistaken report.
      required:
      - reason
      type: object
    Costs:
      additionalProperties: false
      description: In any one currency.
      properties:
        fixed:
          description: Of the follow-up, whatever its size. By default `0`.
          maximum: 1000000000000000.0
          minimum: 0
          type: number
        per_case:
          description: For each selected case, whether or not it responds. By default
            `0`.
          maximum: 1000000000000000.0
          minimum: 0
          type: number
        per_complete:
          description: Further, for each that responds. By default `0`.
          maximum: 1000000000000000.0
          minimum: 0
          type: number
        phase1:
          description: What the study has cost so far. Only `best_value` uses it.
            By default `0`.
          maximum: 1000000000000000.0
          minimum: 0
          type: number
      type: object
    CurvePoint:
      type: object
      properties:
        day:
          type: string
          format: date
        respondents:
          type: integer
          description: By the end of that day.
        unweighted:
          type: number
          format: double
        weighted:
          type:
          - number
          - 'null'
          format: double
      required:
      - day
      - respondents
      - unweighted
      - weighted
    CurvePointPage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/CurvePoint'
        next:
          type:
          - string
          - 'null'
          format: uri
      required:
      - next
      - results
    Delivery:
      type: object
      properties:
        id:
          type: integer
        url:
          type: string
          readOnly: true
        state:
          enum:
          - queued
          - succeeded
          - failed
          type: string
          description: |-
            * `queued` - queued
            * `succeeded` - succeeded
            * `failed` - failed
          x-spec-enum-id: a514e99ed07a4897
        message_id:
          type: string
          description: The `webhook-id` header, which is the same in every try.
        event:
          type: string
        payload:
          type: object
          additionalProperties: {}
          readOnly: true
        created_at:
          type: string
          format: date-time
        next_attempt_at:
          type:
          - string
          - 'null'
          format: date-time
        attempts:
          type: array
          items:
            $ref: '#/components/schemas/DeliveryAttempt'
      required:
      - attempts
      - created_at
      - event
      - id
      - message_id
      - next_attempt_at
      - payload
      - state
      - url
    DeliveryAttempt:
      type: object
      properties:
        started_at:
          type: string
          format: date-time
        seconds:
          type:
          - number
          - 'null'
          format: double
          description: Null while it lasts, or if it was cut off.
        status:
          type:
          - integer
          - 'null'
          description: The receiver's HTTP status.
        error:
          type:
          - string
          - 'null'
          description: A code, such as `timeout` or `refused`.
        message:
          type:
          - string
          - 'null'
      required:
      - error
      - message
      - seconds
      - started_at
      - status
    DeliveryPage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Delivery'
        next:
          type:
          - string
          - 'null'
          format: uri
      required:
      - next
      - results
    DerivedVariable:
      additionalProperties: false
      description: One of `first_of`, `cut` with `at`, and `recode` with `levels`.
      properties:
        first_of:
          description: The first of these variables that is not missing.
          items:
            type: string
          type: array
        cut:
          anyOf:
          - type: string
          - type: 'null'
          description: A numeric variable to put into bands.
        at:
          description: Where each band but the lowest starts, rising.
          items:
            type: number
          type: array
        recode:
          anyOf:
          - type: string
          - type: 'null'
          description: A variable whose levels to regroup.
        levels:
          additionalProperties:
            items:
              type: string
            type: array
          description: New levels and their old ones. "" is missing.
          type: object
        otherwise:
          anyOf:
          - type: string
          - type: 'null'
          description: For unlisted levels, which by default stay as they are.
        where:
          anyOf:
          - additionalProperties: true
            type: object
          - type: 'null'
          description: The cases to change. The rest keep their value.
      type: object
    Design:
      additionalProperties: false
      description: Either `stages`, or `schools`.
      properties:
        version:
          description: The version of the design format. By default `1`.
          maximum: 1
          minimum: 1
          type: integer
        stages:
          items:
            $ref: '#/components/schemas/Stage'
          maxItems: 20
          type: array
        schools:
          anyOf:
          - $ref: '#/components/schemas/SchoolDesign'
          - type: 'null'
        columns:
          additionalProperties:
            type: string
          description: '`case_id` and `team`, mapped to the frame''s own.'
          type: object
        file:
          $ref: '#/components/schemas/FileOptions'
          description: 'How to read the frame, where in doubt. By default `{"encoding":
            null, "decimal": null, "date_order": null, "sheet": null, "values": null,
            "user_missing": null}`.'
        variables:
          additionalProperties:
            $ref: '#/components/schemas/DerivedVariable'
          description: New variables, in order.
          maxProperties: 500
          propertyNames:
            minLength: 1
          type: object
        where:
          anyOf:
          - additionalProperties: true
            type: object
          - type: 'null'
          description: The rows that are in the frame.
      type: object
    Disposition:
      additionalProperties: false
      description: A disposition's AAPOR class, its precedence (rank 1 is strongest)
        and its place in an NRFU draw.
      properties:
        aapor_class:
          enum:
          - I
          - P
          - R
          - NC
          - O
          - UH
          - UR
          - UO
          - NE
          type: string
        rank:
          maximum: 100
          minimum: 1
          type: integer
          description: By default `0`.
        pool:
          enum:
          - 'yes'
          - 'no'
          - excluded
          type: string
          description: By default `"yes"`.
        label:
          maxLength: 200
          type: string
      required:
      - aapor_class
      type: object
    DispositionChange:
      type: object
      properties:
        before:
          type: string
        after:
          type: string
        cases:
          type: integer
      required:
      - after
      - before
      - cases
    DispositionMeaning:
      type: object
      properties:
        aapor_class:
          enum:
          - I
          - P
          - R
          - NC
          - O
          - UH
          - UR
          - UO
          - NE
          type: string
          description: |-
            * `I` - I
            * `P` - P
            * `R` - R
            * `NC` - NC
            * `O` - O
            * `UH` - UH
            * `UR` - UR
            * `UO` - UO
            * `NE` - NE
          x-spec-enum-id: 847ef5101c0d160f
        rank:
          type: integer
        pool:
          enum:
          - 'yes'
          - 'no'
          - excluded
          type: string
          description: |-
            * `yes` - yes
            * `no` - no
            * `excluded` - excluded
          x-spec-enum-id: 18614a9964dbe0a4
        label:
          type: string
      required:
      - aapor_class
      - label
      - pool
      - rank
    Draw:
      type: object
      description: '`counts` are as drawn, before any release.'
      properties:
        name:
          type: string
        design:
          type: object
          additionalProperties: {}
        seed:
          type: integer
        algorithm_version:
          type: integer
        sequence:
          type: integer
          description: The point in the ledger at which the list was formed.
        sha256:
          type: string
          description: Of the stored list.
        counts:
          type: object
          additionalProperties:
            type: integer
        warnings:
          type: array
          items:
            type: string
        actor:
          type: string
        created_at:
          type: string
          format: date-time
        strata:
          type: array
          items:
            type: object
            additionalProperties: {}
        expected:
          type: object
          additionalProperties: {}
        released:
          type: array
          items:
            type: integer
          description: The size of each release.
        voided:
          type: boolean
      required:
      - actor
      - algorithm_version
      - counts
      - created_at
      - design
      - expected
      - name
      - released
      - seed
      - sequence
      - sha256
      - strata
      - voided
      - warnings
    DrawPage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Draw'
        next:
          type:
          - string
          - 'null'
          format: uri
      required:
      - next
      - results
    DrawRequest:
      additionalProperties: false
      properties:
        name:
          minLength: 1
          type: string
        seed:
          anyOf:
          - maximum: 9223372036854775807
            minimum: 0
            type: integer
          - type: 'null'
          description: By default a new one, which is recorded.
        dry_run:
          type: boolean
          description: By default `false`.
        size:
          anyOf:
          - type: string
          - type: 'null'
          description: The size measure; null gives equal chances. By default `"base_weight"`.
        where:
          anyOf:
          - additionalProperties: true
            type: object
          - type: 'null'
          description: Limits the draw to part of the study.
        exclude:
          anyOf:
          - additionalProperties: true
            type: object
          - type: 'null'
          description: Excluded besides those whose disposition is.
        certainty:
          anyOf:
          - additionalProperties: true
            type: object
          - type: 'null'
          description: Selected for certain, unless excluded.
        strata:
          description: Variables whose crossing makes the strata.
          items:
            type: string
          type: array
        allocation:
          anyOf:
          - oneOf:
            - const: inverse_response_rate
              type: string
            - additionalProperties:
                maximum: 100000000
                minimum: 0
                type: integer
              type: object
          - type: 'null'
          description: Each stratum's part of `n`, or `inverse_response_rate`. By
            default it goes by size.
        oversample:
          description: Groups that get a greater chance, such as the easy to contact.
          items:
            $ref: '#/components/schemas/Oversample'
          maxItems: 100
          type: array
        sort:
          description: The order of the list; ties go by case ID.
          items:
            oneOf:
            - type: string
            - $ref: '#/components/schemas/DerivedVariable'
          type: array
        reserve:
          description: Further cases to hold back for a later release. By default
            `0`.
          maximum: 100000000
          minimum: 0
          type: integer
        short_follow_up:
          anyOf:
          - $ref: '#/components/schemas/ShortFollowUp'
          - type: 'null'
        n:
          description: Cases to select over all strata, besides `certainty` and `reserve`.
          maximum: 100000000
          minimum: 1
          type: integer
        occurred_at:
          anyOf:
          - format: date-time
            type: string
          - type: 'null'
          description: When Phase 2 began, for rates as of a date.
        conversion_rate:
          description: The share of the selected expected to respond. By default `0.5`.
          maximum: 1
          minimum: 0.001
          type: number
      required:
      - name
      - n
      type: object
    DrawnClass:
      type: object
      properties:
        case_id:
          type: string
        name:
          type: string
        grade:
          type: string
        students:
          type: integer
        probability:
          type: number
          format: double
          description: Classes taken over classes listed, in its grade.
      required:
      - case_id
      - grade
      - name
      - probability
      - students
    DualFrameCalibration:
      additionalProperties: false
      description: |-
        Calibrates two sets until they agree on some items, and mixes them: eta w_A a_A + (1 - eta) w_B a_B.

        Both keep the overall total and the totals of `terms`, or where those differ, meet at their mix.
      properties:
        terms:
          description: Variables, or crossings like sex*race.
          items:
            oneOf:
            - type: string
            - $ref: '#/components/schemas/NumericTerm'
          maxItems: 500
          type: array
        missing:
          description: What to do with a missing value. By default `"refuse"`.
          enum:
          - refuse
          - level
          type: string
        collapse:
          anyOf:
          - $ref: '#/components/schemas/Collapse'
          - type: 'null'
        lower:
          anyOf:
          - oneOf:
            - type: number
            - $ref: '#/components/schemas/FromVariable'
          - type: 'null'
          description: The least adjustment factor.
        centre:
          anyOf:
          - oneOf:
            - type: number
            - $ref: '#/components/schemas/FromVariable'
          - type: 'null'
          description: The factor where the model's terms add to 0.
        upper:
          anyOf:
          - oneOf:
            - type: number
            - $ref: '#/components/schemas/FromVariable'
          - type: 'null'
          description: The greatest adjustment factor.
        sets:
          items:
            type: string
          maxItems: 2
          minItems: 2
          type: array
        by:
          enum:
          - effective_size
          - uwe
          type: string
          description: By default `"effective_size"`.
        over:
          anyOf:
          - enum:
            - shared
            - own
            type: string
          - type: 'null'
          description: 'Whose weights are measured: the respondents of all the sets,
            which is the default with `by: uwe`, or each set''s own.'
        agree_on:
          description: The zero controls.
          items:
            oneOf:
            - type: string
            - $ref: '#/components/schemas/NumericTerm'
          maxItems: 500
          minItems: 1
          type: array
        eta:
          anyOf:
          - exclusiveMaximum: 1
            exclusiveMinimum: 0
            type: number
          - type: 'null'
          description: The first set's share. By default `by` measures it.
      required:
      - sets
      - agree_on
      type: object
    DuplicateDecision:
      additionalProperties: false
      description: A row of the table `doubtful`, with `same` filled in.
      properties:
        list:
          type: string
        school_id:
          type: string
        other_list:
          type: string
        other_school_id:
          type: string
        same:
          type: boolean
      required:
      - list
      - school_id
      - other_list
      - other_school_id
      - same
      type: object
    Error:
      type: object
      properties:
        code:
          type: string
        message:
          type: string
        hint:
          type: string
        details:
          type: object
          additionalProperties: {}
      required:
      - code
      - details
      - hint
      - message
    EstimateRequest:
      additionalProperties: false
      description: Taylor errors use the design of the recipe's `replicates`, with
        any of its keys that are given here.
      properties:
        stratum:
          anyOf:
          - type: string
          - type: 'null'
          description: The variable; null for no strata. By default `"stratum"`.
        psu:
          anyOf:
          - type: string
          - type: 'null'
          description: The variable; null for no clusters. By default `"psu"`.
        certainty:
          anyOf:
          - additionalProperties: true
            type: object
          - type: 'null'
          description: The cases of PSUs that were taken for certain. Each becomes
            a stratum.
        ssu:
          anyOf:
          - type: string
          - type: 'null'
          description: The units within such a PSU; by default its cases.
        lone_psu:
          description: 'For a stratum with one PSU: `merge` it with the next stratum,
            take it as a `certainty`, or `remove` it from the variance. By default
            `"refuse"`.'
          enum:
          - refuse
          - merge
          - certainty
          - remove
          type: string
        mean:
          items:
            type: string
          maxItems: 500
          type: array
        total:
          items:
            type: string
          maxItems: 500
          type: array
        proportion:
          description: A variable gives the share of each of its levels.
          items:
            type: string
          maxItems: 500
          type: array
        ratio:
          description: Numerators and denominators.
          items:
            maxItems: 2
            minItems: 2
            prefixItems:
            - type: string
            - type: string
            type: array
          maxItems: 500
          type: array
        by:
          anyOf:
          - type: string
          - type: 'null'
          description: A variable or a crossing, whose levels are the domains.
        where:
          anyOf:
          - additionalProperties: true
            type: object
          - type: 'null'
          description: A subpopulation. The whole design is kept.
        compare:
          anyOf:
          - enum:
            - domains
            - sets
            type: string
          - type: 'null'
          description: Adds each pair's difference.
        reference:
          anyOf:
          - type: string
          - type: 'null'
          description: Compare the others with this one alone.
        variance:
          anyOf:
          - enum:
            - replicates
            - taylor
            type: string
          - type: 'null'
          description: By default replicates, where there are any.
        confidence:
          description: The level of the intervals. By default `0.95`.
          maximum: 0.9999
          minimum: 0.5
          type: number
        df:
          anyOf:
          - maximum: 1000000000
            minimum: 1
            type: integer
          - type: 'null'
          description: In place of the design's degrees of freedom.
        weights:
          description: One or more weight sets. It may be left out if there is one.
          items:
            type: string
          maxItems: 500
          type: array
        freeze:
          anyOf:
          - type: string
          - type: 'null'
          description: By default the newest that has weights.
        run:
          anyOf:
          - maximum: 9223372036854775807
            minimum: 0
            type: integer
          - type: 'null'
          description: By default the freeze's latest that succeeded.
      type: object
    Event:
      type: object
      properties:
        sequence:
          type: integer
        case_id:
          type:
          - string
          - 'null'
        kind:
          enum:
          - created
          - edited
          - outcome
          - correction
          - nrfu
          - nrfu_voided
          - rules
          type: string
          description: |-
            * `created` - created
            * `edited` - edited
            * `outcome` - outcome
            * `correction` - correction
            * `nrfu` - nrfu
            * `nrfu_voided` - nrfu_voided
            * `rules` - rules
          x-spec-enum-id: cc3d5799d00b206b
        disposition:
          type:
          - string
          - 'null'
        occurred_at:
          type: string
          format: date-time
        mode:
          type:
          - string
          - 'null'
        date_of_death:
          type:
          - string
          - 'null'
          format: date
        note:
          type:
          - string
          - 'null'
        details:
          type: object
          additionalProperties: {}
        recorded_at:
          type: string
          format: date-time
        actor:
          type: string
        job:
          type:
          - integer
          - 'null'
      required:
      - actor
      - case_id
      - date_of_death
      - details
      - disposition
      - job
      - kind
      - mode
      - note
      - occurred_at
      - recorded_at
      - sequence
    EventPage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Event'
        next:
          type:
          - string
          - 'null'
          format: uri
      required:
      - next
      - results
    Example:
      type: object
      properties:
        kind:
          type: string
          description: '`design` or `recipe`.'
        name:
          type: string
        text:
          type: string
          description: In YAML, with comments on the variables that it needs.
        document:
          type: object
          additionalProperties: {}
          description: The same, as `samples/` or `recipe/` takes it in JSON.
      required:
      - document
      - kind
      - name
      - text
    ExamplePage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Example'
        next:
          type:
          - string
          - 'null'
          format: uri
      required:
      - next
      - results
    FactorPage:
      type: object
      properties:
        freeze:
          type: string
        run:
          type: integer
        behind_ledger:
          type: boolean
          description: Whether the study has changed since the freeze.
        warning_count:
          type: integer
          description: The run's warnings, which a manager can read.
        results:
          type: array
          items:
            type: object
            additionalProperties: {}
        next:
          type:
          - string
          - 'null'
          format: uri
      required:
      - behind_ledger
      - freeze
      - next
      - results
      - run
      - warning_count
    FileOptions:
      additionalProperties: false
      description: What settles a file that could be read in two ways.
      properties:
        encoding:
          anyOf:
          - type: string
          - type: 'null'
        decimal:
          anyOf:
          - enum:
            - .
            - ','
            type: string
          - type: 'null'
        date_order:
          anyOf:
          - enum:
            - dmy
            - mdy
            type: string
          - type: 'null'
        sheet:
          anyOf:
          - type: string
          - type: 'null'
          description: Of a workbook, where several could be meant.
        values:
          anyOf:
          - enum:
            - codes
            - labels
            type: string
          - type: 'null'
          description: Of Stata and SPSS variables with value labels. By default the
            codes.
        user_missing:
          anyOf:
          - enum:
            - blank
            - keep
            type: string
          - type: 'null'
          description: For values that Stata, SPSS or SAS declares missing. By default
            blank.
      type: object
    Finding:
      type: object
      properties:
        finding:
          type: integer
          description: Its number in this check.
        fails:
          type: boolean
          description: Whether it would stop the run.
        kind:
          enum:
          - error
          - lone_psu
          - empty
          - beyond_bound
          - replicate
          - merged
          - near_bound
          - large_factor
          - thin
          - silent_school
          - unadjusted
          type: string
          description: |-
            * `error` - error
            * `lone_psu` - lone_psu
            * `empty` - empty
            * `beyond_bound` - beyond_bound
            * `replicate` - replicate
            * `merged` - merged
            * `near_bound` - near_bound
            * `large_factor` - large_factor
            * `thin` - thin
            * `silent_school` - silent_school
            * `unadjusted` - unadjusted
          x-spec-enum-id: 6e3d6a881312a0c2
        set:
          type:
          - string
          - 'null'
        step_number:
          type:
          - integer
          - 'null'
        step:
          type:
          - string
          - 'null'
        term:
          type:
          - string
          - 'null'
        level:
          type:
          - string
          - 'null'
        unit:
          type: string
          description: What `respondents` and `needed` count.
        respondents:
          type:
          - integer
          - 'null'
        needed:
          type:
          - integer
          - 'null'
          description: How many more. For a factor, an estimate.
        factor:
          type:
          - number
          - 'null'
          format: double
        open_cases:
          type: integer
          description: Those that would count here if they responded.
        possible_cases:
          type: integer
          description: Those that might.
        unplaced_cases:
          type: integer
          description: Open cases with no value of the term. Not listed.
        provisional:
          type: boolean
          description: It may change once an earlier failure is mended.
        code:
          type:
          - string
          - 'null'
          description: Of the error that the run would give.
        message:
          type: string
        hint:
          type: string
      required:
      - code
      - factor
      - fails
      - finding
      - hint
      - kind
      - level
      - message
      - needed
      - open_cases
      - possible_cases
      - provisional
      - respondents
      - set
      - step
      - step_number
      - term
      - unit
      - unplaced_cases
    FindingPage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Finding'
        next:
          type:
          - string
          - 'null'
          format: uri
      required:
      - next
      - results
    Frame:
      type: object
      properties:
        name:
          type: string
        size:
          type: integer
          description: In bytes.
        sha256:
          type: string
        actor:
          type: string
        created_at:
          type: string
          format: date-time
      required:
      - actor
      - created_at
      - name
      - sha256
      - size
    FramePage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Frame'
        next:
          type:
          - string
          - 'null'
          format: uri
      required:
      - next
      - results
    Freeze:
      type: object
      properties:
        name:
          type: string
        sequence:
          type: integer
          description: The last ledger event that it holds.
        behind_ledger:
          type: boolean
        sha256:
          type:
          - string
          - 'null'
          description: Null until a run has begun.
        run:
          allOf:
          - $ref: '#/components/schemas/JobLink'
          readOnly: true
          description: The latest.
        runs:
          type: array
          items:
            $ref: '#/components/schemas/JobLink'
          readOnly: true
        actor:
          type: string
        created_at:
          type: string
          format: date-time
      required:
      - actor
      - behind_ledger
      - created_at
      - name
      - run
      - runs
      - sequence
      - sha256
    FreezePage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Freeze'
        next:
          type:
          - string
          - 'null'
          format: uri
      required:
      - next
      - results
    FromVariable:
      additionalProperties: false
      properties:
        variable:
          description: A variable that holds this bound for each case.
          type: string
      required:
      - variable
      type: object
    GroupStatus:
      type: object
      properties:
        rows:
          type: array
          items:
            $ref: '#/components/schemas/StatusRow'
        level:
          type:
          - string
          - 'null'
      required:
      - level
      - rows
    ImportMapping:
      additionalProperties: false
      description: Import options that a study remembers.
      properties:
        encoding:
          anyOf:
          - type: string
          - type: 'null'
        decimal:
          anyOf:
          - enum:
            - .
            - ','
            type: string
          - type: 'null'
        date_order:
          anyOf:
          - enum:
            - dmy
            - mdy
            type: string
          - type: 'null'
        sheet:
          anyOf:
          - type: string
          - type: 'null'
          description: Of a workbook, where several could be meant.
        values:
          anyOf:
          - enum:
            - codes
            - labels
            type: string
          - type: 'null'
          description: Of Stata and SPSS variables with value labels. By default the
            codes.
        user_missing:
          anyOf:
          - enum:
            - blank
            - keep
            type: string
          - type: 'null'
          description: For values that Stata, SPSS or SAS declares missing. By default
            blank.
        columns:
          additionalProperties:
            type: string
          description: Our column names, mapped to the file's.
          type: object
        codes:
          additionalProperties:
            type: string
          description: The file's outcome codes, mapped to dispositions.
          type: object
        time_zone:
          anyOf:
          - minLength: 1
            type: string
          - type: 'null'
          description: Of the file's times that have no offset.
        mode:
          anyOf:
          - type: string
          - type: 'null'
          description: The mode of reports that give none.
        tool:
          anyOf:
          - enum:
            - qualtrics
            - redcap
            - odk_central
            - limesurvey
            - survey_solutions
            - none
            type: string
          - type: 'null'
          description: By default recognised from the file. `none` reads it as a plain
            file.
        statuses:
          additionalProperties:
            oneOf:
            - anyOf:
              - type: string
              - type: 'null'
            - $ref: '#/components/schemas/Refinement'
          description: A tool's statuses, mapped to a disposition, to null or to another
            column.
          type: object
        form:
          anyOf:
          - minLength: 1
            type: string
          - type: 'null'
          description: REDCap's instrument. In other tools, a name to tell questionnaires
            apart.
        redcap_event:
          anyOf:
          - minLength: 1
            type: string
          - type: 'null'
        unknown_cases:
          description: For a tool's records whose case ID is blank or not in the study.
            By default `"refuse"`.
          enum:
          - refuse
          - skip
          type: string
        kind:
          enum:
          - cases
          - events
          - variables
          - controls
          - students
          type: string
        clear:
          description: Columns whose blank cells erase the stored value.
          items:
            type: string
          type: array
        name:
          anyOf:
          - minLength: 1
            type: string
          - type: 'null'
          description: A control table's name; by default the file's.
        version:
          description: The version of the mapping format. By default `1`.
          maximum: 1
          minimum: 1
          type: integer
        header:
          description: The columns by which a file is known to be for it.
          items:
            type: string
          type: array
      required:
      - kind
      type: object
    ImputationModel:
      additionalProperties: false
      description: Who would respond to the follow-up. The terms need values only
        for the cases of the pool.
      properties:
        terms:
          description: Variables, or crossings like sex*race.
          items:
            oneOf:
            - type: string
            - $ref: '#/components/schemas/NumericTerm'
          maxItems: 500
          type: array
        missing:
          description: What to do with a missing value. By default `"refuse"`.
          enum:
          - refuse
          - level
          type: string
        collapse:
          anyOf:
          - $ref: '#/components/schemas/Collapse'
          - type: 'null'
        upper:
          anyOf:
          - exclusiveMinimum: 1
            type: number
          - type: 'null'
          description: The greatest inverse propensity.
        fit_to:
          description: 'The totals that the model meets: the whole sample''s, or the
            selected cases'' own. By default `"sample"`.'
          enum:
          - sample
          - follow_up
          type: string
      type: object
    Interval:
      type: object
      properties:
        se:
          type: number
          format: double
        ci_low:
          type: number
          format: double
        ci_high:
          type: number
          format: double
      required:
      - ci_high
      - ci_low
      - se
    Intervals:
      type: object
      description: Of the weighted rates. Each is null where the sample says nothing
        of its error.
      properties:
        response_rate:
          oneOf:
          - $ref: '#/components/schemas/Interval'
          - type: 'null'
        RR1:
          oneOf:
          - $ref: '#/components/schemas/Interval'
          - type: 'null'
        RR2:
          oneOf:
          - $ref: '#/components/schemas/Interval'
          - type: 'null'
        RR3:
          oneOf:
          - $ref: '#/components/schemas/Interval'
          - type: 'null'
        RR4:
          oneOf:
          - $ref: '#/components/schemas/Interval'
          - type: 'null'
        RR5:
          oneOf:
          - $ref: '#/components/schemas/Interval'
          - type: 'null'
        RR6:
          oneOf:
          - $ref: '#/components/schemas/Interval'
          - type: 'null'
        COOP1:
          oneOf:
          - $ref: '#/components/schemas/Interval'
          - type: 'null'
        COOP2:
          oneOf:
          - $ref: '#/components/schemas/Interval'
          - type: 'null'
        COOP3:
          oneOf:
          - $ref: '#/components/schemas/Interval'
          - type: 'null'
        COOP4:
          oneOf:
          - $ref: '#/components/schemas/Interval'
          - type: 'null'
        REF1:
          oneOf:
          - $ref: '#/components/schemas/Interval'
          - type: 'null'
        REF2:
          oneOf:
          - $ref: '#/components/schemas/Interval'
          - type: 'null'
        REF3:
          oneOf:
          - $ref: '#/components/schemas/Interval'
          - type: 'null'
        CON1:
          oneOf:
          - $ref: '#/components/schemas/Interval'
          - type: 'null'
        CON2:
          oneOf:
          - $ref: '#/components/schemas/Interval'
          - type: 'null'
        CON3:
          oneOf:
          - $ref: '#/components/schemas/Interval'
          - type: 'null'
      required:
      - CON1
      - CON2
      - CON3
      - COOP1
      - COOP2
      - COOP3
      - COOP4
      - REF1
      - REF2
      - REF3
      - RR1
      - RR2
      - RR3
      - RR4
      - RR5
      - RR6
      - response_rate
    IssuedToken:
      type: object
      properties:
        id:
          type: integer
        name:
          type: string
        user:
          type: string
        created_at:
          type: string
          format: date-time
        revoked_at:
          type:
          - string
          - 'null'
          format: date-time
        secret:
          type:
          - string
          - 'null'
          description: Shown once. In the answer to a resend it is null.
      required:
      - created_at
      - id
      - name
      - revoked_at
      - secret
      - user
    Job:
      type: object
      properties:
        id:
          type: integer
        url:
          type: string
          readOnly: true
        state:
          enum:
          - queued
          - running
          - succeeded
          - failed
          type: string
          description: |-
            * `queued` - queued
            * `running` - running
            * `succeeded` - succeeded
            * `failed` - failed
          x-spec-enum-id: 4445815caf376f5b
        kind:
          type: string
        dry_run:
          type: boolean
        progress:
          type: number
          format: double
          description: From 0 to 1.
        message:
          type: string
          description: What it is doing now.
        result:
          type:
          - object
          - 'null'
          additionalProperties: {}
          description: Set once it has succeeded. Its keys go by `kind`.
        error:
          oneOf:
          - $ref: '#/components/schemas/Error'
          - type: 'null'
        actor:
          type: string
        created_at:
          type: string
          format: date-time
        finished_at:
          type:
          - string
          - 'null'
          format: date-time
      required:
      - actor
      - created_at
      - dry_run
      - error
      - finished_at
      - id
      - kind
      - message
      - progress
      - result
      - state
      - url
    JobLink:
      type: object
      properties:
        id:
          type: integer
        url:
          type: string
          readOnly: true
        state:
          enum:
          - queued
          - running
          - succeeded
          - failed
          type: string
          description: |-
            * `queued` - queued
            * `running` - running
            * `succeeded` - succeeded
            * `failed` - failed
          x-spec-enum-id: 4445815caf376f5b
      required:
      - id
      - state
      - url
    JobPage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Job'
        next:
          type:
          - string
          - 'null'
          format: uri
      required:
      - next
      - results
    LedgerPage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Event'
        next:
          type:
          - string
          - 'null'
          format: uri
          description: Null once you have caught up.
        resume_after:
          type: integer
          description: The next request's `after`, also if `results` is empty.
        head:
          type: integer
          description: The number of the study's last event.
      required:
      - head
      - next
      - results
      - resume_after
    LevelRate:
      type: object
      properties:
        selected:
          type: integer
        eligible:
          type: integer
          description: Those not known to be ineligible.
        responded:
          type: integer
        unweighted:
          type:
          - number
          - 'null'
          format: double
        weighted:
          type:
          - number
          - 'null'
          format: double
      required:
      - eligible
      - responded
      - selected
      - unweighted
      - weighted
    ListedClass:
      additionalProperties: false
      properties:
        name:
          minLength: 1
          type: string
        grade:
          minLength: 1
          type: string
        students:
          maximum: 2000
          minimum: 1
          type: integer
      required:
      - name
      - grade
      - students
      type: object
    Lookup:
      additionalProperties: false
      properties:
        encoding:
          anyOf:
          - type: string
          - type: 'null'
        decimal:
          anyOf:
          - enum:
            - .
            - ','
            type: string
          - type: 'null'
        date_order:
          anyOf:
          - enum:
            - dmy
            - mdy
            type: string
          - type: 'null'
        sheet:
          anyOf:
          - type: string
          - type: 'null'
          description: Of a workbook, where several could be meant.
        values:
          anyOf:
          - enum:
            - codes
            - labels
            type: string
          - type: 'null'
          description: Of Stata and SPSS variables with value labels. By default the
            codes.
        user_missing:
          anyOf:
          - enum:
            - blank
            - keep
            type: string
          - type: 'null'
          description: For values that Stata, SPSS or SAS declares missing. By default
            blank.
        source:
          type: string
        columns:
          additionalProperties:
            type: string
          type: object
      required:
      - source
      type: object
    Margin:
      type: object
      properties:
        margin:
          type: number
          format: double
          description: Half the interval's width.
      required:
      - margin
    Membership:
      type: object
      properties:
        username:
          type: string
        role:
          enum:
          - manager
          - supervisor
          - reader
          type: string
          description: |-
            * `manager` - manager
            * `supervisor` - supervisor
            * `reader` - reader
          x-spec-enum-id: c7d6718004e38e8f
        teams:
          type: array
          items:
            type: string
      required:
      - role
      - teams
      - username
    MembershipPage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Membership'
        next:
          type:
          - string
          - 'null'
          format: uri
      required:
      - next
      - results
    MixedSet:
      type: object
      properties:
        set:
          type: string
        share:
          type: number
          format: double
        weight:
          type:
          - number
          - 'null'
          format: double
      required:
      - set
      - share
      - weight
    MoveRequest:
      additionalProperties: false
      description: Moves the cases in `case_ids` or `where`; with `n`, so many of
        them, taken systematically.
      properties:
        name:
          minLength: 1
          type: string
        seed:
          anyOf:
          - maximum: 9223372036854775807
            minimum: 0
            type: integer
          - type: 'null'
          description: By default a new one, which is recorded.
        dry_run:
          type: boolean
          description: By default `false`.
        to:
          minLength: 1
          type: string
        reason:
          maxLength: 2000
          minLength: 1
          type: string
        case_ids:
          items:
            type: string
          type: array
        where:
          anyOf:
          - additionalProperties: true
            type: object
          - type: 'null'
        n:
          anyOf:
          - minimum: 1
            type: integer
          - type: 'null'
        sort:
          items:
            oneOf:
            - type: string
            - $ref: '#/components/schemas/DerivedVariable'
          type: array
        into:
          minLength: 1
          type: string
          description: By default `"subsample"`.
      required:
      - name
      - to
      - reason
      type: object
    MovedWeight:
      type: object
      properties:
        case_id:
          type: string
        before:
          type:
          - number
          - 'null'
          format: double
        after:
          type:
          - number
          - 'null'
          format: double
      required:
      - after
      - before
      - case_id
    NewCase:
      additionalProperties: false
      description: Without the key `base_weight`, it is 1.
      properties:
        base_weight:
          anyOf:
          - type: number
          - type: 'null'
        stratum:
          anyOf:
          - type: string
          - type: 'null'
        psu:
          anyOf:
          - type: string
          - type: 'null'
        subsample:
          anyOf:
          - type: string
          - type: 'null'
        team:
          anyOf:
          - type: string
          - type: 'null'
        variables:
          additionalProperties:
            anyOf:
            - maxLength: 100000
              type: string
            - type: 'null'
          type: object
        case_id:
          minLength: 1
          type: string
      required:
      - case_id
      type: object
    NewFreeze:
      additionalProperties: false
      properties:
        name:
          minLength: 1
          type: string
      required:
      - name
      type: object
    NewMembership:
      additionalProperties: false
      properties:
        role:
          enum:
          - manager
          - supervisor
          - reader
          type: string
        teams:
          description: '"" stands for cases with no team.'
          items:
            type: string
          maxItems: 1000
          type: array
      required:
      - role
      type: object
    NewReadinessCheck:
      additionalProperties: false
      properties:
        thin_below:
          description: A cell with fewer respondents is thin. By default `20`.
          maximum: 1000000
          minimum: 1
          type: integer
        large_factor:
          description: An adjustment factor above this is large. By default `5`.
          exclusiveMinimum: 1
          type: number
        replicates:
          description: 'False saves time: it checks only their design. By default
            `true`.'
          type: boolean
        recipe:
          anyOf:
          - $ref: '#/components/schemas/Recipe'
          - type: 'null'
          description: To try, and not save; by default the study's.
      type: object
    NewRun:
      additionalProperties: false
      properties:
        recipe:
          anyOf:
          - $ref: '#/components/schemas/Recipe'
          - type: 'null'
          description: For this run only; by default the study's.
      type: object
    NewStudy:
      additionalProperties: false
      properties:
        status_date:
          description: Whoever died on or before this day is ineligible.
          format: date
          type: string
        time_zone:
          type: string
          description: By default `"UTC"`.
        presume_eligible:
          type: boolean
          description: By default `true`.
        count_partials:
          type: boolean
          description: By default `false`.
        late_responders:
          enum:
          - phase1
          - ignore
          type: string
          description: By default `"phase1"`.
        eligibility_rate:
          anyOf:
          - maximum: 1
            minimum: 0
            type: number
          - type: 'null'
        dispositions:
          propertyNames:
            pattern: ^[a-z0-9][a-z0-9_.]{0,49}$
          additionalProperties:
            $ref: '#/components/schemas/Disposition'
          type: object
        slug:
          description: The study's name in URLs.
          pattern: ^[A-Za-z0-9][A-Za-z0-9_-]{0,49}$
          type: string
        name:
          minLength: 1
          type: string
      required:
      - status_date
      - slug
      - name
      type: object
    NewToken:
      additionalProperties: false
      properties:
        name:
          description: What the token is for.
          type: string
        user:
          anyOf:
          - type: string
          - type: 'null'
          description: An administrator may issue a token for another user.
      type: object
    NewUser:
      additionalProperties: false
      properties:
        username:
          pattern: ^[\w@+-][\w.@+-]{0,149}$
          type: string
        admin:
          type: boolean
          description: By default `false`.
      required:
      - username
      type: object
    NewWebhook:
      additionalProperties: false
      properties:
        url:
          maxLength: 2000
          type: string
        name:
          description: What the webhook is for.
          type: string
        events:
          items:
            $ref: '#/components/schemas/RunEvent'
          minItems: 1
          type: array
          description: By default `["run.succeeded", "run.failed"]`.
      required:
      - url
      type: object
    Nonresponse:
      additionalProperties: false
      description: Hands the weight of eligible nonrespondents to respondents, by
        a model of who responds.
      properties:
        terms:
          description: Variables, or crossings like sex*race.
          items:
            oneOf:
            - type: string
            - $ref: '#/components/schemas/NumericTerm'
          maxItems: 500
          type: array
        missing:
          description: What to do with a missing value. By default `"refuse"`.
          enum:
          - refuse
          - level
          type: string
        collapse:
          anyOf:
          - $ref: '#/components/schemas/Collapse'
          - type: 'null'
        lower:
          anyOf:
          - oneOf:
            - type: number
            - $ref: '#/components/schemas/FromVariable'
          - type: 'null'
          description: The least adjustment factor.
        centre:
          anyOf:
          - oneOf:
            - type: number
            - $ref: '#/components/schemas/FromVariable'
          - type: 'null'
          description: The factor where the model's terms add to 0.
        upper:
          anyOf:
          - oneOf:
            - type: number
            - $ref: '#/components/schemas/FromVariable'
          - type: 'null'
          description: The greatest adjustment factor.
        weighted:
          description: Whether the model is fitted with the current weights. By default
            `true`.
          type: boolean
        among:
          anyOf:
          - enum:
            - selected
            - all
            type: string
          - type: 'null'
          description: 'The cases to adjust among: by default the selected, if the
            set has any.'
        method:
          description: '`classes` crosses all the terms into weighting classes. By
            default `"gem"`.'
          enum:
          - gem
          - classes
          - logistic
          type: string
        tree:
          anyOf:
          - $ref: '#/components/schemas/Tree'
          - type: 'null'
      type: object
    NumericTerm:
      additionalProperties: false
      properties:
        numeric:
          description: A variable that enters as a number, not as levels.
          type: string
      required:
      - numeric
      type: object
    OneSidedWeights:
      type: object
      properties:
        count:
          type: integer
        weight:
          type: number
          format: double
        largest:
          type: array
          items:
            $ref: '#/components/schemas/MovedWeight'
      required:
      - count
      - largest
      - weight
    OpenCase:
      type: object
      properties:
        finding:
          type: integer
        case_id:
          type: string
        team:
          type: string
        disposition:
          type: string
        nrfu:
          type: string
        base_weight:
          type:
          - number
          - 'null'
          format: double
        certain:
          type: boolean
          description: False for a case that only might count.
      required:
      - base_weight
      - case_id
      - certain
      - disposition
      - finding
      - nrfu
      - team
    OpenCasePage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/OpenCase'
        next:
          type:
          - string
          - 'null'
          format: uri
      required:
      - next
      - results
    OtherSet:
      additionalProperties: false
      properties:
        set:
          description: A weight set whose estimates are the controls.
          type: string
      required:
      - set
      type: object
    Outcome:
      additionalProperties: false
      properties:
        version:
          anyOf:
          - maximum: 9223372036854775807
            minimum: 0
            type: integer
          - type: 'null'
          description: The version you saw. If it is stale, you get 409.
        occurred_at:
          anyOf:
          - format: date-time
            type: string
          - type: 'null'
          description: With no offset, in the study's time zone.
        mode:
          anyOf:
          - type: string
          - type: 'null'
        date_of_death:
          anyOf:
          - format: date
            type: string
          - type: 'null'
        note:
          anyOf:
          - maxLength: 100000
            type: string
          - type: 'null'
        disposition:
          type: string
        case_id:
          anyOf:
          - type: string
          - type: 'null'
          description: If given, it must be the route's.
      required:
      - disposition
      type: object
    OutcomeBatch:
      additionalProperties: false
      description: Either `events`, or one `event` for every case that passes `where`.
        All are recorded, or none.
      properties:
        events:
          items:
            $ref: '#/components/schemas/CaseOutcome'
          maxItems: 10000
          type: array
        where:
          anyOf:
          - additionalProperties:
              anyOf:
              - type: string
              - type: boolean
              - items:
                  anyOf:
                  - type: string
                  - type: boolean
                  - type: 'null'
                type: array
              - type: 'null'
            type: object
          - type: 'null'
          description: As the case list's filters.
        event:
          anyOf:
          - $ref: '#/components/schemas/OutcomeReport'
          - type: 'null'
        selection:
          anyOf:
          - type: string
          - type: 'null'
          description: 'With `where`: the value that a dry run gave.'
        dry_run:
          type: boolean
          description: By default `false`.
      type: object
    OutcomeReport:
      additionalProperties: false
      properties:
        occurred_at:
          anyOf:
          - format: date-time
            type: string
          - type: 'null'
          description: With no offset, in the study's time zone.
        mode:
          anyOf:
          - type: string
          - type: 'null'
        date_of_death:
          anyOf:
          - format: date
            type: string
          - type: 'null'
        note:
          anyOf:
          - maxLength: 100000
            type: string
          - type: 'null'
        disposition:
          type: string
      required:
      - disposition
      type: object
    Oversample:
      additionalProperties: false
      properties:
        where:
          additionalProperties: true
          type: object
        factor:
          description: What the size measure of these cases is multiplied by.
          maximum: 1000.0
          minimum: 0.001
          type: number
      required:
      - where
      - factor
      type: object
    PatchedCaseChange:
      additionalProperties: false
      description: Only the keys that are sent change, and null clears a value. Supervisors
        may change only variables.
      properties:
        version:
          anyOf:
          - maximum: 9223372036854775807
            minimum: 0
            type: integer
          - type: 'null'
          description: The version you saw. If it is stale, you get 409.
        base_weight:
          anyOf:
          - type: number
          - type: 'null'
        stratum:
          anyOf:
          - type: string
          - type: 'null'
        psu:
          anyOf:
          - type: string
          - type: 'null'
        subsample:
          anyOf:
          - type: string
          - type: 'null'
        team:
          anyOf:
          - type: string
          - type: 'null'
        variables:
          additionalProperties:
            anyOf:
            - maxLength: 100000
              type: string
            - type: 'null'
          type: object
        note:
          maxLength: 100000
          type: string
      type: object
    PatchedStudyChange:
      additionalProperties: false
      description: Only the keys that are sent change. `dispositions` replaces all
        of the study's own.
      properties:
        status_date:
          anyOf:
          - format: date
            type: string
          - type: 'null'
        time_zone:
          type: string
        presume_eligible:
          type: boolean
        count_partials:
          type: boolean
        late_responders:
          enum:
          - phase1
          - ignore
          type: string
        eligibility_rate:
          anyOf:
          - maximum: 1
            minimum: 0
            type: number
          - type: 'null'
        dispositions:
          propertyNames:
            pattern: ^[a-z0-9][a-z0-9_.]{0,49}$
          additionalProperties:
            $ref: '#/components/schemas/Disposition'
          type: object
        name:
          anyOf:
          - minLength: 1
            type: string
          - type: 'null'
      type: object
    PatchedUserChange:
      additionalProperties: false
      properties:
        active:
          anyOf:
          - type: boolean
          - type: 'null'
          description: False shuts the user out, and keeps their record.
        admin:
          anyOf:
          - type: boolean
          - type: 'null'
      type: object
    PatchedWebhookChange:
      additionalProperties: false
      properties:
        url:
          anyOf:
          - maxLength: 2000
            type: string
          - type: 'null'
        name:
          anyOf:
          - type: string
          - type: 'null'
        events:
          anyOf:
          - items:
              $ref: '#/components/schemas/RunEvent'
            minItems: 1
            type: array
          - type: 'null'
        active:
          anyOf:
          - type: boolean
          - type: 'null'
          description: While false, no message is queued, and those already queued
            wait.
      type: object
    PhoneLines:
      additionalProperties: false
      description: The factor 1 / min(lines, cap), since each line can be sampled.
        No answer counts as one line.
      properties:
        count:
          description: The variable that holds the count.
          minLength: 1
          type: string
        cap:
          anyOf:
          - maximum: 1000
            minimum: 1
            type: integer
          - type: 'null'
          description: More lines are taken as this many. By default `3`.
        unknown:
          description: Codes for no answer, such as don't know and refused.
          items:
            type: string
          type: array
        where:
          anyOf:
          - additionalProperties: true
            type: object
          - type: 'null'
          description: The cases to adjust. The rest get the factor 1.
      required:
      - count
      type: object
    PlanRequest:
      additionalProperties: false
      description: A draw's design without `n`, and what follow-up costs.
      properties:
        size:
          anyOf:
          - type: string
          - type: 'null'
          description: The size measure; null gives equal chances. By default `"base_weight"`.
        where:
          anyOf:
          - additionalProperties: true
            type: object
          - type: 'null'
          description: Limits the draw to part of the study.
        exclude:
          anyOf:
          - additionalProperties: true
            type: object
          - type: 'null'
          description: Excluded besides those whose disposition is.
        certainty:
          anyOf:
          - additionalProperties: true
            type: object
          - type: 'null'
          description: Selected for certain, unless excluded.
        strata:
          description: Variables whose crossing makes the strata.
          items:
            type: string
          type: array
        allocation:
          anyOf:
          - oneOf:
            - const: inverse_response_rate
              type: string
            - additionalProperties:
                maximum: 100000000
                minimum: 0
                type: integer
              type: object
          - type: 'null'
          description: Each stratum's part of `n`, or `inverse_response_rate`. By
            default it goes by size.
        oversample:
          description: Groups that get a greater chance, such as the easy to contact.
          items:
            $ref: '#/components/schemas/Oversample'
          maxItems: 100
          type: array
        sort:
          description: The order of the list; ties go by case ID.
          items:
            oneOf:
            - type: string
            - $ref: '#/components/schemas/DerivedVariable'
          type: array
        reserve:
          description: Further cases to hold back for a later release. By default
            `0`.
          maximum: 100000000
          minimum: 0
          type: integer
        short_follow_up:
          anyOf:
          - $ref: '#/components/schemas/ShortFollowUp'
          - type: 'null'
        costs:
          $ref: '#/components/schemas/Costs'
          description: 'By default `{"fixed": 0.0, "per_case": 0.0, "per_complete":
            0.0, "phase1": 0.0}`.'
        budget:
          anyOf:
          - maximum: 1000000000000000.0
            minimum: 0
            type: number
          - type: 'null'
          description: For the follow-up, so without `costs.phase1`.
        conversion_rate:
          description: The share of the selected expected to respond. By default `0.5`.
          maximum: 1
          minimum: 0.001
          type: number
        steps:
          description: Equal steps of the sampling fraction. By default `20`.
          maximum: 200
          minimum: 1
          type: integer
        include:
          description: Further values of `n`.
          items:
            maximum: 100000000
            minimum: 1
            type: integer
          maxItems: 200
          type: array
      type: object
    PoolMember:
      type: object
      properties:
        case_id:
          type: string
        stratum:
          type: string
        role:
          type: string
          description: '`excluded`, `certainty` or `sampled`.'
        size:
          type:
          - number
          - 'null'
          format: double
        routable:
          type: boolean
          description: Goes to the short follow-up unless selected.
        stratum_share:
          type: number
          format: double
          description: Under `inverse_response_rate`, the stratum's sample size over
            its rate.
        status:
          enum:
          - selected
          - reserve
          - not_selected
          - excluded
          type: string
          description: |-
            * `selected` - selected
            * `reserve` - reserve
            * `not_selected` - not_selected
            * `excluded` - excluded
          x-spec-enum-id: 5f7d7c0a6df9f055
        probability:
          type: number
          format: double
      required:
      - case_id
      - probability
      - role
      - routable
      - size
      - status
      - stratum
    PoolMemberPage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/PoolMember'
        next:
          type:
          - string
          - 'null'
          format: uri
      required:
      - next
      - results
    Poststratify:
      additionalProperties: false
      description: Calibration to the cells of all the terms crossed.
      properties:
        terms:
          description: Variables, or crossings like sex*race.
          items:
            oneOf:
            - type: string
            - $ref: '#/components/schemas/NumericTerm'
          maxItems: 500
          type: array
        missing:
          description: '`deflate` leaves respondents who lack a value out of the cells,
            with the factor 1, and then scales all weights to the controls'' total.
            By default `"refuse"`.'
          enum:
          - refuse
          - level
          - deflate
          type: string
        collapse:
          anyOf:
          - $ref: '#/components/schemas/Collapse'
          - type: 'null'
        lower:
          anyOf:
          - oneOf:
            - type: number
            - $ref: '#/components/schemas/FromVariable'
          - type: 'null'
          description: The least adjustment factor.
        centre:
          anyOf:
          - oneOf:
            - type: number
            - $ref: '#/components/schemas/FromVariable'
          - type: 'null'
          description: The factor where the model's terms add to 0.
        upper:
          anyOf:
          - oneOf:
            - type: number
            - $ref: '#/components/schemas/FromVariable'
          - type: 'null'
          description: The greatest adjustment factor.
        controls:
          description: '`frame`, `two_phase_frame`, the name of a control table, or
            another weight set.'
          oneOf:
          - type: string
          - $ref: '#/components/schemas/OtherSet'
        method:
          enum:
          - gem
          - linear
          type: string
          description: By default `"gem"`.
        rescale_controls:
          description: Scale every margin to the total of the first. By default `false`.
          type: boolean
        population:
          anyOf:
          - exclusiveMinimum: 0
            type: number
          - type: 'null'
          description: What a table's shares are of. By default the respondents' weights
            keep their sum.
        prescale:
          anyOf:
          - type: boolean
          - type: 'null'
          description: Scale the weights to the controls' total before the bounds
            apply. By default, only when the set is a subset that does not yet stand
            for the whole.
        trim:
          anyOf:
          - $ref: '#/components/schemas/TrimRule'
          - type: 'null'
          description: A limit on the weights, to hold with the controls.
      required:
      - controls
      type: object
    Precision:
      additionalProperties: false
      description: A `margin` on a proportion or on a mean, or else a number of `respondents`.
      properties:
        proportion:
          description: The proportion expected. By default `0.5`.
          exclusiveMaximum: 1
          exclusiveMinimum: 0
          type: number
        sd:
          anyOf:
          - exclusiveMinimum: 0
            maximum: 1000000000000.0
            type: number
          - type: 'null'
          description: 'For a mean: its standard deviation.'
        confidence:
          maximum: 0.999999
          minimum: 0.5
          type: number
          description: By default `0.95`.
        design_effect:
          maximum: 1000
          minimum: 0.001
          type: number
          description: By default `1`.
        population:
          anyOf:
          - maximum: 1000000000000
            minimum: 1
            type: integer
          - type: 'null'
          description: For the finite correction.
        margin:
          anyOf:
          - maximum: 1000000000000.0
            minimum: 1.0e-06
            type: number
          - type: 'null'
          description: Half the interval's width.
        respondents:
          anyOf:
          - maximum: 1000000000000
            minimum: 1
            type: integer
          - type: 'null'
        response_rate:
          maximum: 1
          minimum: 0.0001
          type: number
          description: By default `1`.
      type: object
    PreviousWave:
      additionalProperties: false
      properties:
        study:
          description: Its slug. You must manage it too.
          type: string
        weights:
          anyOf:
          - type: string
          - type: 'null'
          description: The weight set. It may be left out if there is one.
        freeze:
          anyOf:
          - type: string
          - type: 'null'
          description: By default the newest that has weights.
        run:
          anyOf:
          - maximum: 9223372036854775807
            minimum: 0
            type: integer
          - type: 'null'
          description: By default the freeze's latest that succeeded.
        variables:
          anyOf:
          - items:
              type: string
            type: array
          - type: 'null'
          description: Those to carry over; by default all.
        suffix:
          description: Added to their names, such as _w1.
          pattern: ^[\w.-]{0,20}$
          type: string
        editable:
          description: Those that may change, such as phones. The rest are locked.
          items:
            type: string
          type: array
      required:
      - study
      type: object
    ProgramLines:
      type: object
      properties:
        r:
          type: string
        stata:
          type: string
        sas:
          type: string
      required:
      - r
      - sas
      - stata
    PropensityClasses:
      additionalProperties: false
      description: |-
        Ranks cases by a first estimate of their propensity, and adjusts within classes of about equal size.

        With schools as the cells, `pool_below: 4` and `weighted: false`, this is section 9 of Biemer and Liao.
      properties:
        terms:
          description: Variables, or crossings like sex*race.
          items:
            oneOf:
            - type: string
            - $ref: '#/components/schemas/NumericTerm'
          maxItems: 500
          type: array
        missing:
          description: What to do with a missing value. By default `"refuse"`.
          enum:
          - refuse
          - level
          type: string
        collapse:
          anyOf:
          - $ref: '#/components/schemas/Collapse'
          - type: 'null'
        weighted:
          description: Whether the model is fitted with the current weights. By default
            `true`.
          type: boolean
        among:
          anyOf:
          - enum:
            - selected
            - all
            type: string
          - type: 'null'
          description: 'The cases to adjust among: by default the selected, if the
            set has any.'
        model:
          description: '`cells` crosses the terms, and takes each cell''s response
            rate. By default `"cells"`.'
          enum:
          - cells
          - logistic
          type: string
        classes:
          maximum: 1000
          minimum: 1
          type: integer
          description: By default `10`.
        pool_below:
          description: Cells with fewer cases than this are taken as one. By default
            `1`.
          minimum: 1
          type: integer
      type: object
    RIndicator:
      type: object
      properties:
        estimate:
          type:
          - number
          - 'null'
          format: double
          description: Adjusted for bias. Null where the design allows no variance.
        se:
          type:
          - number
          - 'null'
          format: double
        ci_low:
          type:
          - number
          - 'null'
          format: double
        ci_high:
          type:
          - number
          - 'null'
          format: double
        unadjusted:
          type: number
          format: double
      required:
      - ci_high
      - ci_low
      - estimate
      - se
      - unadjusted
    RateFractions:
      type: object
      description: Each is null where it is undefined. `e` is the share of unknown
        cases taken to be eligible.
      properties:
        response_rate:
          type:
          - number
          - 'null'
          format: double
        RR1:
          type:
          - number
          - 'null'
          format: double
        RR2:
          type:
          - number
          - 'null'
          format: double
        RR3:
          type:
          - number
          - 'null'
          format: double
        RR4:
          type:
          - number
          - 'null'
          format: double
        RR5:
          type:
          - number
          - 'null'
          format: double
        RR6:
          type:
          - number
          - 'null'
          format: double
        COOP1:
          type:
          - number
          - 'null'
          format: double
        COOP2:
          type:
          - number
          - 'null'
          format: double
        COOP3:
          type:
          - number
          - 'null'
          format: double
        COOP4:
          type:
          - number
          - 'null'
          format: double
        REF1:
          type:
          - number
          - 'null'
          format: double
        REF2:
          type:
          - number
          - 'null'
          format: double
        REF3:
          type:
          - number
          - 'null'
          format: double
        CON1:
          type:
          - number
          - 'null'
          format: double
        CON2:
          type:
          - number
          - 'null'
          format: double
        CON3:
          type:
          - number
          - 'null'
          format: double
        e:
          type:
          - number
          - 'null'
          format: double
      required:
      - CON1
      - CON2
      - CON3
      - COOP1
      - COOP2
      - COOP3
      - COOP4
      - REF1
      - REF2
      - REF3
      - RR1
      - RR2
      - RR3
      - RR4
      - RR5
      - RR6
      - e
      - response_rate
    RateGroup:
      type: object
      properties:
        counts:
          $ref: '#/components/schemas/CaseCounts'
        unweighted:
          $ref: '#/components/schemas/RateFractions'
        weighted:
          $ref: '#/components/schemas/RateFractions'
        intervals:
          $ref: '#/components/schemas/Intervals'
        response_rate_by_late_rule:
          type:
          - object
          - 'null'
          additionalProperties:
            type:
            - number
            - 'null'
            format: double
          description: 'Where there are late responders: the weighted rate under `phase1`
            and under `ignore`.'
        level:
          type:
          - string
          - 'null'
      required:
      - counts
      - intervals
      - level
      - response_rate_by_late_rule
      - unweighted
      - weighted
    RateSummary:
      type: object
      properties:
        counts:
          $ref: '#/components/schemas/CaseCounts'
        unweighted:
          $ref: '#/components/schemas/RateFractions'
        weighted:
          $ref: '#/components/schemas/RateFractions'
        intervals:
          $ref: '#/components/schemas/Intervals'
        response_rate_by_late_rule:
          type:
          - object
          - 'null'
          additionalProperties:
            type:
            - number
            - 'null'
            format: double
          description: 'Where there are late responders: the weighted rate under `phase1`
            and under `ignore`.'
      required:
      - counts
      - intervals
      - response_rate_by_late_rule
      - unweighted
      - weighted
    Rates:
      type: object
      properties:
        by:
          type:
          - string
          - 'null'
        as_of:
          type:
          - string
          - 'null'
        freeze:
          type:
          - string
          - 'null'
        warnings:
          type: array
          items:
            type: string
        confidence:
          type: number
          format: double
        overall:
          $ref: '#/components/schemas/RateSummary'
        groups:
          type: array
          items:
            $ref: '#/components/schemas/RateGroup'
      required:
      - as_of
      - by
      - confidence
      - freeze
      - groups
      - overall
      - warnings
    Recipe:
      additionalProperties: false
      properties:
        version:
          description: The version of the recipe format. By default `1`.
          maximum: 1
          minimum: 1
          type: integer
        weights:
          maxProperties: 50
          minProperties: 1
          propertyNames:
            pattern: ^[A-Za-z][A-Za-z0-9_-]{0,49}$
          additionalProperties:
            $ref: '#/components/schemas/WeightSet'
          type: object
        replicates:
          anyOf:
          - $ref: '#/components/schemas/Replicates'
          - type: 'null'
          description: Replicate weights for every published set.
        variables:
          additionalProperties:
            $ref: '#/components/schemas/RecipeVariable'
          description: New variables, made in order.
          maxProperties: 500
          propertyNames:
            minLength: 1
          type: object
        outcomes:
          description: What the report compares the sets on.
          items:
            oneOf:
            - type: string
            - $ref: '#/components/schemas/NumericTerm'
          maxItems: 100
          type: array
        columns:
          additionalProperties:
            type: string
          description: 'For a file: our column names, mapped to its own.'
          type: object
        codes:
          additionalProperties:
            type: string
          description: 'For a file: its outcome codes, mapped to dispositions.'
          type: object
        file:
          $ref: '#/components/schemas/FileOptions'
          description: 'For a file: how to read it, where in doubt. By default `{"encoding":
            null, "decimal": null, "date_order": null, "sheet": null, "values": null,
            "user_missing": null}`.'
        study:
          $ref: '#/components/schemas/StudyRules'
          description: 'For a file: the rules that a study would hold. By default
            `{"status_date": null, "time_zone": "UTC", "presume_eligible": true, "count_partials":
            false, "late_responders": "phase1", "eligibility_rate": null, "dispositions":
            {}}`.'
      required:
      - weights
      type: object
    RecipeStep:
      additionalProperties: false
      properties:
        base_weights:
          $ref: '#/components/schemas/BaseWeights'
        unknown_eligibility:
          $ref: '#/components/schemas/UnknownEligibility'
        subset:
          $ref: '#/components/schemas/Subset'
        nonresponse:
          $ref: '#/components/schemas/Nonresponse'
        casro:
          $ref: '#/components/schemas/Casro'
        propensity_classes:
          $ref: '#/components/schemas/PropensityClasses'
        student_nonresponse:
          $ref: '#/components/schemas/StudentNonresponse'
        school_nonresponse:
          $ref: '#/components/schemas/SchoolNonresponse'
        phone_lines:
          $ref: '#/components/schemas/PhoneLines'
        adults:
          $ref: '#/components/schemas/Adults'
        poststratify:
          $ref: '#/components/schemas/Poststratify'
        calibrate:
          $ref: '#/components/schemas/Calibrate'
        trim:
          $ref: '#/components/schemas/TrimStep'
        combine:
          $ref: '#/components/schemas/Combine'
        dual_frame:
          $ref: '#/components/schemas/DualFrameCalibration'
        undated_deaths:
          $ref: '#/components/schemas/UndatedDeaths'
      type: object
    RecipeVariable:
      additionalProperties: false
      description: 'A derived variable, or `impute`: a copy in which respondents who
        lack a value have a donor''s.'
      properties:
        first_of:
          description: The first of these variables that is not missing.
          items:
            type: string
          type: array
        cut:
          anyOf:
          - type: string
          - type: 'null'
          description: A numeric variable to put into bands.
        at:
          description: Where each band but the lowest starts, rising.
          items:
            type: number
          type: array
        recode:
          anyOf:
          - type: string
          - type: 'null'
          description: A variable whose levels to regroup.
        levels:
          additionalProperties:
            items:
              type: string
            type: array
          description: New levels and their old ones. "" is missing.
          type: object
        otherwise:
          anyOf:
          - type: string
          - type: 'null'
          description: For unlisted levels, which by default stay as they are.
        where:
          anyOf:
          - additionalProperties: true
            type: object
          - type: 'null'
          description: The cases to change. The rest keep their value.
        impute:
          anyOf:
          - type: string
          - type: 'null'
          description: A variable to fill in for respondents.
        also:
          description: Levels that are replaced as if they were missing.
          items:
            type: string
          type: array
        within:
          description: 'Where to seek a donor, in turn: variables or crossings. Last
            come all respondents.'
          items:
            minLength: 1
            type: string
          maxItems: 20
          type: array
        seed:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
          description: By default `1`.
      type: object
    RecordedCase:
      type: object
      description: The case as it now stands, and the event that was added.
      properties:
        case_id:
          type: string
        base_weight:
          type:
          - number
          - 'null'
          format: double
        stratum:
          type:
          - string
          - 'null'
        psu:
          type:
          - string
          - 'null'
        subsample:
          type:
          - string
          - 'null'
        team:
          type:
          - string
          - 'null'
        disposition:
          type: string
        aapor_class:
          enum:
          - I
          - P
          - R
          - NC
          - O
          - UH
          - UR
          - UO
          - NE
          type: string
          description: |-
            * `I` - I
            * `P` - P
            * `R` - R
            * `NC` - NC
            * `O` - O
            * `UH` - UH
            * `UR` - UR
            * `UO` - UO
            * `NE` - NE
          x-spec-enum-id: 847ef5101c0d160f
        eligibility:
          enum:
          - eligible
          - ineligible
          - unknown
          type: string
          description: |-
            * `eligible` - eligible
            * `ineligible` - ineligible
            * `unknown` - unknown
          x-spec-enum-id: 2a5079e8119708d6
        respondent:
          type: boolean
        outcome_mode:
          type:
          - string
          - 'null'
          description: The mode of the report that gives the disposition.
        date_of_death:
          type:
          - string
          - 'null'
          format: date
        conflict:
          type:
          - string
          - 'null'
          description: Reports that contradict each other, for a person to correct.
        phase:
          type: integer
        nrfu:
          enum:
          - selected
          - reserve
          - not_selected
          - excluded
          - null
          type:
          - string
          - 'null'
          description: |-
            * `selected` - selected
            * `reserve` - reserve
            * `not_selected` - not_selected
            * `excluded` - excluded
          x-spec-enum-id: 5f7d7c0a6df9f055
        nrfu_probability:
          type:
          - number
          - 'null'
          format: double
        nrfu_draw:
          type:
          - string
          - 'null'
        nrfu_stratum:
          type:
          - string
          - 'null'
        short_follow_up:
          enum:
          - routed
          - completed
          - null
          type:
          - string
          - 'null'
          description: |-
            * `routed` - routed
            * `completed` - completed
          x-spec-enum-id: 5cecc1466e36b889
        version:
          type: integer
        variables:
          type: object
          additionalProperties:
            type: string
        event:
          $ref: '#/components/schemas/Event'
      required:
      - aapor_class
      - base_weight
      - case_id
      - conflict
      - date_of_death
      - disposition
      - eligibility
      - event
      - nrfu
      - nrfu_draw
      - nrfu_probability
      - nrfu_stratum
      - outcome_mode
      - phase
      - psu
      - respondent
      - short_follow_up
      - stratum
      - subsample
      - team
      - variables
      - version
    Refinement:
      additionalProperties: false
      description: A meaning that depends on a `column`, or that is the `same_as`
        another status's.
      properties:
        column:
          anyOf:
          - minLength: 1
            type: string
          - type: 'null'
        codes:
          additionalProperties:
            oneOf:
            - anyOf:
              - type: string
              - type: 'null'
            - $ref: '#/components/schemas/Refinement'
          description: By the value; "" is a blank cell.
          type: object
        at_least:
          additionalProperties:
            oneOf:
            - anyOf:
              - type: string
              - type: 'null'
            - $ref: '#/components/schemas/Refinement'
          description: By the highest bound that is reached.
          type: object
        otherwise:
          description: If left out, any other value is an error.
          oneOf:
          - anyOf:
            - type: string
            - type: 'null'
          - $ref: '#/components/schemas/Refinement'
        same_as:
          anyOf:
          - type: string
          - type: 'null'
      type: object
    ReleaseRequest:
      additionalProperties: false
      properties:
        n:
          anyOf:
          - minimum: 1
            type: integer
          - type: 'null'
          description: How many to release; by default all that remain.
        occurred_at:
          anyOf:
          - format: date-time
            type: string
          - type: 'null'
      type: object
    ReplicatedWeight:
      type: object
      properties:
        case_id:
          type: string
        weight:
          type:
          - number
          - 'null'
          format: double
          description: 0 for nonrespondents, null for ineligible cases.
        replicates:
          type:
          - array
          - 'null'
          items:
            type: number
            format: double
      required:
      - case_id
      - weight
    Replicates:
      additionalProperties: false
      properties:
        stratum:
          anyOf:
          - type: string
          - type: 'null'
          description: The variable; null for no strata. By default `"stratum"`.
        psu:
          anyOf:
          - type: string
          - type: 'null'
          description: The variable; null for no clusters. By default `"psu"`.
        certainty:
          anyOf:
          - additionalProperties: true
            type: object
          - type: 'null'
          description: The cases of PSUs that were taken for certain. Each becomes
            a stratum.
        ssu:
          anyOf:
          - type: string
          - type: 'null'
          description: The units within such a PSU; by default its cases.
        lone_psu:
          description: 'For a stratum with one PSU: `merge` it with the next stratum,
            take it as a `certainty`, or `remove` it from the variance. By default
            `"refuse"`.'
          enum:
          - refuse
          - merge
          - certainty
          - remove
          type: string
        method:
          description: '`jackknife` deletes one PSU at a time, or without PSUs one
            group. By default `"jackknife"`.'
          enum:
          - jackknife
          - group_jackknife
          - bootstrap
          type: string
        count:
          anyOf:
          - maximum: 2000
            minimum: 2
            type: integer
          - type: 'null'
          description: Groups across strata (100), or bootstrap samples (200).
        group_size:
          anyOf:
          - maximum: 1000000000
            minimum: 1
            type: integer
          - type: 'null'
          description: Makes groups of about this many units within each stratum.
        grouping:
          description: '`singh` spreads each phase''s respondents evenly over such
            groups. By default `"random"`.'
          enum:
          - random
          - singh
          type: string
        seed:
          maximum: 9223372036854775807
          minimum: 0
          type: integer
          description: By default `1`.
        block_size:
          anyOf:
          - maximum: 2000
            minimum: 1
            type: integer
          - type: 'null'
          description: Replicates in one task, which bounds its memory.
      type: object
    Replication:
      type: object
      properties:
        freeze:
          type: string
        run:
          type: integer
        behind_ledger:
          type: boolean
          description: Whether the study has changed since the freeze.
        warning_count:
          type: integer
          description: The run's warnings, which a manager can read.
        method:
          type: string
        description:
          type: string
        count:
          type: integer
        degrees_of_freedom:
          type: integer
        strata:
          type: integer
        psus:
          type: integer
          description: The sampling units, which are cases where there are no PSUs.
        clustered:
          type: boolean
          description: False if every unit is a case.
        coefficients:
          type: array
          items:
            type: number
            format: double
          description: A variance is the sum of c_r (estimate_r - estimate)^2.
        file:
          type: string
          description: The name of the CSV file with replicates, as `programs` read
            it.
        programs:
          allOf:
          - $ref: '#/components/schemas/ProgramLines'
          description: Lines that set up the design.
      required:
      - behind_ledger
      - clustered
      - coefficients
      - count
      - degrees_of_freedom
      - description
      - file
      - freeze
      - method
      - programs
      - psus
      - run
      - strata
      - warning_count
    Representativeness:
      type: object
      properties:
        terms:
          type: array
          items:
            type: string
        as_of:
          type:
          - string
          - 'null'
        freeze:
          type:
          - string
          - 'null'
        case_type:
          type:
          - string
          - 'null'
        phase:
          type: string
        confidence:
          type: number
          format: double
        cases:
          type: integer
          description: Those that carry weight, and are not known to be ineligible.
        respondents:
          type: integer
        response_rate:
          type:
          - number
          - 'null'
          format: double
          description: The mean propensity.
        r_indicator:
          oneOf:
          - $ref: '#/components/schemas/RIndicator'
          - type: 'null'
          description: Null until a case has responded.
        variables:
          type: array
          items:
            $ref: '#/components/schemas/VariablePartials'
        warnings:
          type: array
          items:
            type: string
      required:
      - as_of
      - case_type
      - cases
      - confidence
      - freeze
      - phase
      - r_indicator
      - respondents
      - response_rate
      - terms
      - variables
      - warnings
    RootF:
      additionalProperties: false
      description: Strata by the cumulative square root of f, formed within those
        that are listed before.
      properties:
        cumulative_root_f:
          description: A numeric variable. A cluster's value is that of its rows summed.
          type: string
        count:
          maximum: 100
          minimum: 2
          type: integer
        classes:
          description: Of equal width, in which f is counted. By default `100`.
          maximum: 100000
          minimum: 100
          type: integer
      required:
      - cumulative_root_f
      - count
      type: object
    Run:
      type: object
      properties:
        id:
          type: integer
        url:
          type: string
          readOnly: true
        state:
          enum:
          - queued
          - running
          - succeeded
          - failed
          type: string
          description: |-
            * `queued` - queued
            * `running` - running
            * `succeeded` - succeeded
            * `failed` - failed
          x-spec-enum-id: 4445815caf376f5b
        kind:
          type: string
        dry_run:
          type: boolean
        progress:
          type: number
          format: double
          description: From 0 to 1.
        message:
          type: string
          description: What it is doing now.
        result:
          type:
          - object
          - 'null'
          additionalProperties: {}
          description: Set once it has succeeded. Its keys go by `kind`.
        error:
          oneOf:
          - $ref: '#/components/schemas/Error'
          - type: 'null'
        actor:
          type: string
        created_at:
          type: string
          format: date-time
        finished_at:
          type:
          - string
          - 'null'
          format: date-time
        freeze:
          type: string
        recipe:
          type: object
          additionalProperties: {}
        controls:
          type: object
          additionalProperties: {}
        record:
          type:
          - object
          - 'null'
          additionalProperties: {}
          description: Hashes, versions and each step's diagnostics.
      required:
      - actor
      - controls
      - created_at
      - dry_run
      - error
      - finished_at
      - freeze
      - id
      - kind
      - message
      - progress
      - recipe
      - record
      - result
      - state
      - url
    RunComparison:
      type: object
      properties:
        before:
          allOf:
          - $ref: '#/components/schemas/ComparedRun'
          description: The baseline.
        after:
          $ref: '#/components/schemas/ComparedRun'
        cases:
          $ref: '#/components/schemas/ChangedCases'
        rules:
          type: array
          items:
            type: object
            additionalProperties: {}
          description: Each `place`, with `before` and `after` where it is there.
        recipe:
          type: array
          items:
            type: object
            additionalProperties: {}
          description: Each `place`, with `before` and `after` where it is there.
        controls:
          type: array
          items:
            $ref: '#/components/schemas/ChangedControl'
        versions:
          type: array
          items:
            type: object
            additionalProperties: {}
          description: Each `place`, with `before` and `after` where it is there.
        sets:
          type: array
          items:
            $ref: '#/components/schemas/ComparedSet'
      required:
      - after
      - before
      - cases
      - controls
      - recipe
      - rules
      - sets
      - versions
    RunEvent:
      enum:
      - run.succeeded
      - run.failed
      type: string
    Sample:
      type: object
      properties:
        name:
          type: string
        design:
          type: object
          additionalProperties: {}
        seed:
          type: integer
        algorithm_version:
          type: integer
        sequence:
          type: integer
          description: The point in the ledger at which the list was formed.
        sha256:
          type: string
          description: Of the stored list.
        counts:
          type: object
          additionalProperties:
            type: integer
        warnings:
          type: array
          items:
            type: string
        actor:
          type: string
        created_at:
          type: string
          format: date-time
        frame:
          $ref: '#/components/schemas/Frame'
        tables:
          type: array
          items:
            type: string
      required:
      - actor
      - algorithm_version
      - counts
      - created_at
      - design
      - frame
      - name
      - seed
      - sequence
      - sha256
      - tables
      - warnings
    SamplePage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Sample'
        next:
          type:
          - string
          - 'null'
          format: uri
      required:
      - next
      - results
    SampleRequest:
      additionalProperties: false
      properties:
        name:
          minLength: 1
          type: string
        seed:
          anyOf:
          - maximum: 9223372036854775807
            minimum: 0
            type: integer
          - type: 'null'
          description: By default a new one, which is recorded.
        dry_run:
          type: boolean
          description: By default `false`.
        frame:
          description: The name of a stored frame. Any that the design names are stored
            too.
          type: string
        design:
          $ref: '#/components/schemas/Design'
      required:
      - name
      - frame
      - design
      type: object
    SampleSize:
      type: object
      properties:
        respondents:
          type: integer
        selected:
          type: integer
          description: The cases to select, at the response rate.
      required:
      - respondents
      - selected
    SavedMapping:
      type: object
      properties:
        name:
          type: string
        mapping:
          type: object
          additionalProperties: {}
          description: As PUT takes it.
        actor:
          type: string
        saved_at:
          type: string
          format: date-time
      required:
      - actor
      - mapping
      - name
      - saved_at
    SavedMappingPage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/SavedMapping'
        next:
          type:
          - string
          - 'null'
          format: uri
      required:
      - next
      - results
    SchoolAllocation:
      additionalProperties: false
      description: The choices that a yield simulation can vary.
      properties:
        psus:
          description: A number, or the precision that they must give. By default
            `54`.
          oneOf:
          - maximum: 1000000000
            minimum: 1
            type: integer
          - $ref: '#/components/schemas/Precision'
        allocation:
          oneOf:
          - enum:
            - proportional
            - equal
            type: string
          - additionalProperties:
              maximum: 1000000000
              minimum: 1
              type: integer
            type: object
          description: By default `"proportional"`.
        minimum:
          description: The fewest PSUs that an allocation gives a stratum. By default
            `2`.
          maximum: 1000000000
          minimum: 1
          type: integer
        size_weights:
          description: What a student of each race counts for in the size measure;
            by default 1.
          propertyNames:
            pattern: ^[a-z][a-z_]{0,29}$
          additionalProperties:
            maximum: 100
            minimum: 0.01
            type: number
          type: object
        classes:
          $ref: '#/components/schemas/SchoolClasses'
          description: 'By default `{"per_grade": 1, "high_minority_races": ["black"],
            "high_minority_share": 0.4, "high_minority_per_grade": 2, "high_minority_students":
            56}`.'
      type: object
    SchoolClasses:
      additionalProperties: false
      description: How many to draw from each grade of a large school.
      properties:
        per_grade:
          maximum: 1000000000
          minimum: 1
          type: integer
          description: By default `1`.
        high_minority_races:
          items:
            pattern: ^[a-z][a-z_]{0,29}$
            type: string
          type: array
          description: By default `["black"]`.
        high_minority_share:
          description: The plan gives no figure for this. By default `0.4`.
          exclusiveMinimum: 0
          maximum: 1
          type: number
        high_minority_per_grade:
          maximum: 1000000000
          minimum: 1
          type: integer
          description: By default `2`.
        high_minority_students:
          description: The fewest in a grade for that number. By default `56`.
          maximum: 1000000000
          minimum: 1
          type: integer
      type: object
    SchoolDesign:
      additionalProperties: false
      properties:
        psus:
          description: A number, or the precision that they must give. By default
            `54`.
          oneOf:
          - maximum: 1000000000
            minimum: 1
            type: integer
          - $ref: '#/components/schemas/Precision'
        allocation:
          oneOf:
          - enum:
            - proportional
            - equal
            type: string
          - additionalProperties:
              maximum: 1000000000
              minimum: 1
              type: integer
            type: object
          description: By default `"proportional"`.
        minimum:
          description: The fewest PSUs that an allocation gives a stratum. By default
            `2`.
          maximum: 1000000000
          minimum: 1
          type: integer
        size_weights:
          description: What a student of each race counts for in the size measure;
            by default 1.
          propertyNames:
            pattern: ^[a-z][a-z_]{0,29}$
          additionalProperties:
            maximum: 100
            minimum: 0.01
            type: number
          type: object
        classes:
          $ref: '#/components/schemas/SchoolClasses'
          description: 'By default `{"per_grade": 1, "high_minority_races": ["black"],
            "high_minority_share": 0.4, "high_minority_per_grade": 2, "high_minority_students":
            56}`.'
        lists:
          items:
            $ref: '#/components/schemas/SchoolList'
          maxItems: 20
          minItems: 1
          type: array
          description: 'By default `[{"encoding": null, "decimal": null, "date_order":
            null, "sheet": null, "values": null, "user_missing": null, "source": null,
            "name": null, "columns": {}, "sector": "", "race_unit": "count", "grade_share":
            null, "match_ids": true, "exclude": {}}]`.'
        decisions:
          anyOf:
          - items:
              $ref: '#/components/schemas/DuplicateDecision'
            type: array
          - type: string
          description: 'On doubtful pairs: a list, or a file.'
        counties:
          anyOf:
          - $ref: '#/components/schemas/Lookup'
          - type: 'null'
          description: '`county`; `metro`, `latitude` and `longitude`.'
        adjacency:
          anyOf:
          - $ref: '#/components/schemas/Lookup'
          - type: 'null'
          description: '`county` and `neighbour`.'
        grades:
          items:
            pattern: ^[a-z0-9]{1,10}$
            type: string
          maxItems: 20
          minItems: 1
          type: array
          description: By default `["9", "10", "11", "12"]`.
        races:
          items:
            pattern: ^[a-z][a-z_]{0,29}$
            type: string
          maxItems: 20
          minItems: 1
          type: array
          description: By default `["black", "hispanic"]`.
        missing_county:
          enum:
          - refuse
          - nearest
          - exclude
          type: string
          description: By default `"refuse"`.
        missing_enrolment:
          enum:
          - refuse
          - exclude
          type: string
          description: By default `"refuse"`.
        min_enrolment:
          description: The size threshold, over all the grades. By default `40`.
          maximum: 1000000000
          minimum: 1
          type: integer
        thresholds:
          description: Others whose loss to show. By default `[25, 40]`.
          items:
            maximum: 1000000000
            minimum: 1
            type: integer
          maxItems: 50
          type: array
        class_size:
          description: An SSU with this many in every grade is large. By default `28`.
          maximum: 1000000000
          minimum: 1
          type: integer
        min_large_ssus:
          description: In every PSU. By default `5`.
          maximum: 1000000000
          minimum: 1
          type: integer
        split_above:
          description: The probability above which a PSU is split. By default `0.8`.
          exclusiveMinimum: 0
          maximum: 1
          type: number
        strata:
          $ref: '#/components/schemas/SchoolStrata'
          description: 'By default `{"minorities": ["black", "hispanic"], "groups":
            4, "bounds": {}, "largest_metros": 54, "urban_metros": null}`.'
        large_per_psu:
          maximum: 1000000000
          minimum: 1
          type: integer
          description: By default `3`.
        small_psus:
          description: The PSUs in which small SSUs are drawn too. By default `15`.
          maximum: 1000000000
          minimum: 1
          type: integer
        small_per_psu:
          maximum: 1000000000
          minimum: 1
          type: integer
          description: By default `1`.
        yields:
          $ref: '#/components/schemas/Yields'
          description: 'By default `{"response_rate": 0.66, "small_students": 1000,
            "rivals": {}, "runs": 100}`.'
      type: object
    SchoolGroup:
      type: object
      description: The overall rates are the schools' times the students'.
      properties:
        schools:
          oneOf:
          - $ref: '#/components/schemas/LevelRate'
          - type: 'null'
        classes:
          oneOf:
          - $ref: '#/components/schemas/LevelRate'
          - type: 'null'
        students:
          oneOf:
          - $ref: '#/components/schemas/LevelRate'
          - type: 'null'
        unweighted:
          type:
          - number
          - 'null'
          format: double
        weighted:
          type:
          - number
          - 'null'
          format: double
        level:
          type:
          - string
          - 'null'
      required:
      - classes
      - level
      - schools
      - students
      - unweighted
      - weighted
    SchoolList:
      additionalProperties: false
      properties:
        encoding:
          anyOf:
          - type: string
          - type: 'null'
        decimal:
          anyOf:
          - enum:
            - .
            - ','
            type: string
          - type: 'null'
        date_order:
          anyOf:
          - enum:
            - dmy
            - mdy
            type: string
          - type: 'null'
        sheet:
          anyOf:
          - type: string
          - type: 'null'
          description: Of a workbook, where several could be meant.
        values:
          anyOf:
          - enum:
            - codes
            - labels
            type: string
          - type: 'null'
          description: Of Stata and SPSS variables with value labels. By default the
            codes.
        user_missing:
          anyOf:
          - enum:
            - blank
            - keep
            type: string
          - type: 'null'
          description: For values that Stata, SPSS or SAS declares missing. By default
            blank.
        source:
          anyOf:
          - type: string
          - type: 'null'
          description: A file. The first list is the frame, and has none.
        name:
          anyOf:
          - minLength: 1
            type: string
          - type: 'null'
          description: By default `list1`, `list2` and so on.
        columns:
          additionalProperties:
            type: string
          description: Our column names, mapped to the file's.
          type: object
        sector:
          description: Such as public, for rows that have none.
          type: string
        race_unit:
          description: Of whole-school race columns. Counts are out of `total`, if
            there is one. By default `"count"`.
          enum:
          - count
          - percent
          - share
          type: string
        grade_share:
          anyOf:
          - exclusiveMinimum: 0
            maximum: 1
            type: number
          - type: 'null'
          description: 'For a list without grades: the part of `total` that is in
            each.'
        match_ids:
          description: Whether its IDs are those that earlier lists use. By default
            `true`.
          type: boolean
        exclude:
          additionalProperties:
            additionalProperties: true
            type: object
          description: Types of school to leave out, by name.
          propertyNames:
            minLength: 1
          type: object
      type: object
    SchoolNonresponse:
      additionalProperties: false
      description: |-
        Makes the students of participating schools stand for those of the other eligible schools.

        In each cell the factor is sum(m, eligible) / sum(m, participating), where m is a school's covered
        enrolment over its probability given its PSU (National YRBS sampling and weighting plan).
      properties:
        terms:
          description: The schools' variables, to be crossed. By default `["size_class*stratum"]`.
          items:
            oneOf:
            - type: string
            - $ref: '#/components/schemas/NumericTerm'
          maxItems: 500
          type: array
        missing:
          description: What to do with a missing value. By default `"refuse"`.
          enum:
          - refuse
          - level
          type: string
        collapse:
          anyOf:
          - $ref: '#/components/schemas/Collapse'
          - type: 'null'
        min_psus:
          description: '`collapse` also merges a cell whose participating schools
            lie in fewer PSUs than this. By default `1`.'
          minimum: 1
          type: integer
        school_weight:
          description: '`partial` is the plan''s, given the PSU. `full` keeps totals
            unbiased. By default `"partial"`.'
          enum:
          - partial
          - full
          type: string
      type: object
    SchoolRates:
      type: object
      properties:
        by:
          type:
          - string
          - 'null'
        as_of:
          type:
          - string
          - 'null'
        freeze:
          type:
          - string
          - 'null'
        warnings:
          type: array
          items:
            type: string
        overall:
          $ref: '#/components/schemas/SchoolSummary'
        groups:
          type: array
          items:
            $ref: '#/components/schemas/SchoolGroup'
      required:
      - as_of
      - by
      - freeze
      - groups
      - overall
      - warnings
    SchoolStrata:
      additionalProperties: false
      properties:
        minorities:
          description: A tie goes to the first. By default `["black", "hispanic"]`.
          items:
            pattern: ^[a-z][a-z_]{0,29}$
            type: string
          minItems: 1
          type: array
        groups:
          description: Density groups, by the cumulative square root of f. By default
            `4`.
          maximum: 9
          minimum: 1
          type: integer
        bounds:
          additionalProperties:
            items:
              type: number
            type: array
          description: 'Fixed ones in percent, such as BU: [22, 34, 56].'
          type: object
        largest_metros:
          description: How many count as urban, by enrolment. By default `54`.
          minimum: 0
          type: integer
        urban_metros:
          anyOf:
          - items:
              type: string
            type: array
          - type: 'null'
          description: Their codes, in place of that ranking.
      type: object
    SchoolSummary:
      type: object
      description: The overall rates are the schools' times the students'.
      properties:
        schools:
          oneOf:
          - $ref: '#/components/schemas/LevelRate'
          - type: 'null'
        classes:
          oneOf:
          - $ref: '#/components/schemas/LevelRate'
          - type: 'null'
        students:
          oneOf:
          - $ref: '#/components/schemas/LevelRate'
          - type: 'null'
        unweighted:
          type:
          - number
          - 'null'
          format: double
        weighted:
          type:
          - number
          - 'null'
          format: double
      required:
      - classes
      - schools
      - students
      - unweighted
      - weighted
    Seated:
      type: object
      properties:
        class_case:
          type: string
        case_ids:
          type: array
          items:
            type: string
          description: The case of each record, in order.
        warnings:
          type: array
          items:
            type: string
      required:
      - case_ids
      - class_case
      - warnings
    ShortFollowUp:
      additionalProperties: false
      description: A few questions for cases that are not selected. It is tracked,
        and counts as nonresponse.
      properties:
        mode:
          description: A routed case's interview in this mode is the short one. By
            default `"telephone"`.
          minLength: 1
          type: string
        where:
          anyOf:
          - additionalProperties: true
            type: object
          - type: 'null'
          description: Who can be reached that way; by default everyone.
        excluded_too:
          description: Also route the cases that `exclude` keeps out of the draw.
            By default `false`.
          type: boolean
      type: object
    Split:
      type: object
      properties:
        name:
          type: string
        design:
          type: object
          additionalProperties: {}
        seed:
          type: integer
        algorithm_version:
          type: integer
        sequence:
          type: integer
          description: The point in the ledger at which the list was formed.
        sha256:
          type: string
          description: Of the stored list.
        counts:
          type: object
          additionalProperties:
            type: integer
        warnings:
          type: array
          items:
            type: string
        actor:
          type: string
        created_at:
          type: string
          format: date-time
        into:
          type: string
        reason:
          type:
          - string
          - 'null'
      required:
      - actor
      - algorithm_version
      - counts
      - created_at
      - design
      - into
      - name
      - reason
      - seed
      - sequence
      - sha256
      - warnings
    SplitPage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Split'
        next:
          type:
          - string
          - 'null'
          format: uri
      required:
      - next
      - results
    SplitPart:
      additionalProperties: false
      description: A part of the list, taken systematically.
      properties:
        label:
          minLength: 1
          type: string
        rest:
          anyOf:
          - minLength: 1
            type: string
          - type: 'null'
          description: For the others, which by default stay as they are.
        fraction:
          anyOf:
          - exclusiveMinimum: 0
            maximum: 1
            type: number
          - type: 'null'
          description: The count is rounded up.
        n:
          anyOf:
          - minimum: 1
            type: integer
          - type: 'null'
        random_start:
          description: False takes the same places every time, as Add Health did.
            By default `true`.
          type: boolean
      required:
      - label
      type: object
    SplitRequest:
      additionalProperties: false
      properties:
        name:
          minLength: 1
          type: string
        seed:
          anyOf:
          - maximum: 9223372036854775807
            minimum: 0
            type: integer
          - type: 'null'
          description: By default a new one, which is recorded.
        dry_run:
          type: boolean
          description: By default `false`.
        into:
          description: '`subsample`, `team`, or a variable, which may be new. By default
            `"subsample"`.'
          minLength: 1
          type: string
        where:
          anyOf:
          - additionalProperties: true
            type: object
          - type: 'null'
          description: Limits the split to part of the study.
        sort:
          description: The order of the list; ties go by case ID.
          items:
            oneOf:
            - type: string
            - $ref: '#/components/schemas/DerivedVariable'
          type: array
        pattern:
          description: Labels to deal down the list from a random start, such as 1-2-3-1-3.
          items:
            minLength: 1
            type: string
          type: array
        split_off:
          anyOf:
          - $ref: '#/components/schemas/SplitPart'
          - type: 'null'
        shares:
          additionalProperties:
            exclusiveMinimum: 0
            maximum: 1000000000000.0
            type: number
          description: Labels to assign at random, in these proportions.
          propertyNames:
            minLength: 1
          type: object
        strata:
          description: 'With `shares`: blocks within which the proportions hold.'
          items:
            type: string
          type: array
        overwrite:
          description: Whether cases that already have a value may get another. By
            default `false`.
          type: boolean
        reason:
          anyOf:
          - maxLength: 2000
            minLength: 1
            type: string
          - type: 'null'
      required:
      - name
      type: object
    Stage:
      additionalProperties: false
      description: A later stage does all this within each unit that the stage before
        it selected.
      properties:
        method:
          enum:
          - simple_random
          - srs
          - systematic
          - systematic_pps
          type: string
        unit:
          description: The column, or columns, that name a cluster. By default rows.
          items:
            type: string
          type: array
        size:
          anyOf:
          - type: string
          - type: 'null'
          description: The size measure, summed over a cluster's rows.
        min_size:
          anyOf:
          - exclusiveMinimum: 0
            type: number
          - type: 'null'
          description: Smaller or missing sizes count as this.
        strata:
          items:
            oneOf:
            - type: string
            - $ref: '#/components/schemas/RootF'
          type: array
        sort:
          items:
            oneOf:
            - type: string
            - $ref: '#/components/schemas/DerivedVariable'
          type: array
        certainty:
          anyOf:
          - additionalProperties: true
            type: object
          - type: 'null'
          description: Units taken for certain, on top of n.
        n:
          anyOf:
          - oneOf:
            - maximum: 1000000000
              minimum: 1
              type: integer
            - additionalProperties:
                maximum: 1000000000
                minimum: 1
                type: integer
              type: object
          - type: 'null'
          description: Units in every stratum, or in each by name.
        total:
          anyOf:
          - oneOf:
            - maximum: 1000000000
              minimum: 1
              type: integer
            - $ref: '#/components/schemas/StageTarget'
          - type: 'null'
          description: 'In place of n: units to allocate among the strata, or a precision.'
        allocation:
          enum:
          - proportional
          - neyman
          - equal
          type: string
          description: By default `"proportional"`.
        spread:
          anyOf:
          - type: string
          - type: 'null'
          description: 'For Neyman: the variable whose variance counts.'
        minimum:
          description: The fewest units that an allocation gives a stratum. By default
            `1`.
          maximum: 1000000000
          minimum: 1
          type: integer
        take_all:
          description: Take all of a stratum that has too few units. By default `false`.
          type: boolean
      required:
      - method
      type: object
    StageTarget:
      additionalProperties: false
      description: The total that gives a precision.
      properties:
        proportion:
          description: The proportion expected. By default `0.5`.
          exclusiveMaximum: 1
          exclusiveMinimum: 0
          type: number
        sd:
          anyOf:
          - exclusiveMinimum: 0
            maximum: 1000000000000.0
            type: number
          - type: 'null'
          description: 'For a mean: its standard deviation.'
        confidence:
          maximum: 0.999999
          minimum: 0.5
          type: number
          description: By default `0.95`.
        design_effect:
          maximum: 1000
          minimum: 0.001
          type: number
          description: By default `1`.
        population:
          anyOf:
          - maximum: 1000000000000
            minimum: 1
            type: integer
          - type: 'null'
          description: For the finite correction.
        margin:
          anyOf:
          - maximum: 1000000000000.0
            minimum: 1.0e-06
            type: number
          - type: 'null'
          description: Half the interval's width.
        respondents:
          anyOf:
          - maximum: 1000000000000
            minimum: 1
            type: integer
          - type: 'null'
        response_rate:
          maximum: 1
          minimum: 0.0001
          type: number
          description: By default `1`.
        cases_per_unit:
          description: The cases that a selected unit will give. By default `1`.
          minimum: 0.001
          type: number
      type: object
    Status:
      type: object
      properties:
        by:
          type:
          - string
          - 'null'
        as_of:
          type:
          - string
          - 'null'
        freeze:
          type:
          - string
          - 'null'
        warnings:
          type: array
          items:
            type: string
        overall:
          $ref: '#/components/schemas/StatusTable'
        groups:
          type: array
          items:
            $ref: '#/components/schemas/GroupStatus'
      required:
      - as_of
      - by
      - freeze
      - groups
      - overall
      - warnings
    StatusRow:
      type: object
      properties:
        eligibility:
          type: string
        status:
          type: string
        count:
          type:
          - integer
          - 'null'
        percent:
          type:
          - number
          - 'null'
          format: double
        weighted_count:
          type:
          - number
          - 'null'
          format: double
        weighted_percent:
          type:
          - number
          - 'null'
          format: double
      required:
      - count
      - eligibility
      - percent
      - status
      - weighted_count
      - weighted_percent
    StatusTable:
      type: object
      properties:
        rows:
          type: array
          items:
            $ref: '#/components/schemas/StatusRow'
      required:
      - rows
    StratumFigures:
      additionalProperties: false
      properties:
        stratum:
          minLength: 1
          type: string
        units:
          description: Those on the frame, which is the most that it can be given.
          maximum: 1000000000
          minimum: 1
          type: integer
        size:
          anyOf:
          - maximum: 1000000000000000.0
            minimum: 0
            type: number
          - type: 'null'
          description: For `proportional`, in place of `units`.
        sd:
          anyOf:
          - maximum: 1000000000000000.0
            minimum: 0
            type: number
          - type: 'null'
          description: 'For `neyman`: the standard deviation among units.'
      required:
      - stratum
      - units
      type: object
    StudentNonresponse:
      additionalProperties: false
      description: |-
        Makes a student's weight within the school enrolled / responding, by grade and sex.

        That takes the place of 1 / (grade probability * class probability) in the base weight. The cells are
        those of the whole study, even in a subset, and a replicate keeps or drops a school whole.
      properties:
        sex:
          anyOf:
          - type: string
          - type: 'null'
          description: The students' variable; null to go by grade alone. By default
            `"sex"`.
        cap_factor:
          description: The 2 of the cap, 2 N / min(10, N). By default `2`.
          minimum: 1
          type: number
        cap_students:
          description: The 10 of the cap. By default `10`.
          maximum: 1000000000
          minimum: 1
          type: integer
      type: object
    StudentRecord:
      additionalProperties: false
      properties:
        occurred_at:
          anyOf:
          - format: date-time
            type: string
          - type: 'null'
          description: With no offset, in the study's time zone.
        mode:
          anyOf:
          - type: string
          - type: 'null'
        date_of_death:
          anyOf:
          - format: date
            type: string
          - type: 'null'
        note:
          anyOf:
          - maxLength: 100000
            type: string
          - type: 'null'
        disposition:
          type: string
          description: By default `"responded"`.
        student:
          anyOf:
          - maximum: 2000
            minimum: 1
            type: integer
          - type: 'null'
          description: The seat; by default the next free.
        variables:
          additionalProperties:
            anyOf:
            - maxLength: 100000
              type: string
            - type: 'null'
          type: object
      type: object
    StudentRecords:
      additionalProperties: false
      properties:
        records:
          items:
            $ref: '#/components/schemas/StudentRecord'
          maxItems: 2000
          minItems: 1
          type: array
      required:
      - records
      type: object
    Study:
      type: object
      properties:
        slug:
          type: string
        name:
          type: string
        status_date:
          type: string
          format: date
        time_zone:
          type: string
        presume_eligible:
          type: boolean
        count_partials:
          type: boolean
        late_responders:
          enum:
          - phase1
          - ignore
          type: string
          description: |-
            * `phase1` - phase1
            * `ignore` - ignore
          x-spec-enum-id: 5dcf69c43af66bd1
        eligibility_rate:
          type:
          - number
          - 'null'
          format: double
        dispositions:
          type: object
          additionalProperties:
            $ref: '#/components/schemas/DispositionMeaning'
        created_at:
          type: string
          format: date-time
      required:
      - count_partials
      - created_at
      - dispositions
      - eligibility_rate
      - late_responders
      - name
      - presume_eligible
      - slug
      - status_date
      - time_zone
    StudyDisposition:
      type: object
      properties:
        aapor_class:
          enum:
          - I
          - P
          - R
          - NC
          - O
          - UH
          - UR
          - UO
          - NE
          type: string
          description: |-
            * `I` - I
            * `P` - P
            * `R` - R
            * `NC` - NC
            * `O` - O
            * `UH` - UH
            * `UR` - UR
            * `UO` - UO
            * `NE` - NE
          x-spec-enum-id: 847ef5101c0d160f
        rank:
          type: integer
        pool:
          enum:
          - 'yes'
          - 'no'
          - excluded
          type: string
          description: |-
            * `yes` - yes
            * `no` - no
            * `excluded` - excluded
          x-spec-enum-id: 18614a9964dbe0a4
        label:
          type: string
        code:
          type: string
      required:
      - aapor_class
      - code
      - label
      - pool
      - rank
    StudyDispositionPage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/StudyDisposition'
        next:
          type:
          - string
          - 'null'
          format: uri
      required:
      - next
      - results
    StudyPage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Study'
        next:
          type:
          - string
          - 'null'
          format: uri
      required:
      - next
      - results
    StudyRules:
      additionalProperties: false
      description: Everything about a study that decides what its events mean.
      properties:
        status_date:
          anyOf:
          - format: date
            type: string
          - type: 'null'
        time_zone:
          type: string
          description: By default `"UTC"`.
        presume_eligible:
          type: boolean
          description: By default `true`.
        count_partials:
          type: boolean
          description: By default `false`.
        late_responders:
          enum:
          - phase1
          - ignore
          type: string
          description: By default `"phase1"`.
        eligibility_rate:
          anyOf:
          - maximum: 1
            minimum: 0
            type: number
          - type: 'null'
        dispositions:
          propertyNames:
            pattern: ^[a-z0-9][a-z0-9_.]{0,49}$
          additionalProperties:
            $ref: '#/components/schemas/Disposition'
          type: object
      type: object
    Subset:
      additionalProperties: false
      description: |-
        Keeps some of the cases, such as a subsample. The others have no weight in this set.

        `controls: frame` still means the whole study, so calibration makes the subset stand for all of it.
      properties:
        where:
          additionalProperties: true
          description: The cases to keep.
          type: object
      required:
      - where
      type: object
    TablePage:
      type: object
      properties:
        results:
          type: array
          items:
            type: object
            additionalProperties: {}
        next:
          type:
          - string
          - 'null'
          format: uri
      required:
      - next
      - results
    TeamAssignment:
      additionalProperties: false
      description: Gives every case that passes `where` to a team. All are moved,
        or none.
      properties:
        where:
          additionalProperties:
            anyOf:
            - type: string
            - type: boolean
            - items:
                anyOf:
                - type: string
                - type: boolean
                - type: 'null'
              type: array
            - type: 'null'
          description: As the case list's filters.
          type: object
        team:
          description: Empty for no team.
          type: string
        selection:
          anyOf:
          - type: string
          - type: 'null'
          description: The value that a dry run gave.
        dry_run:
          type: boolean
          description: By default `false`.
      required:
      - where
      - team
      type: object
    Token:
      type: object
      properties:
        id:
          type: integer
        name:
          type: string
        user:
          type: string
        created_at:
          type: string
          format: date-time
        revoked_at:
          type:
          - string
          - 'null'
          format: date-time
      required:
      - created_at
      - id
      - name
      - revoked_at
      - user
    TokenPage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Token'
        next:
          type:
          - string
          - 'null'
          format: uri
      required:
      - next
      - results
    Tree:
      additionalProperties: false
      description: A regression tree, whose leaves become one more term.
      properties:
        candidates:
          description: What it may split on.
          items:
            oneOf:
            - type: string
            - $ref: '#/components/schemas/NumericTerm'
          maxItems: 500
          minItems: 1
          type: array
        min_cases:
          description: The fewest cases in a leaf. By default `100`.
          maximum: 1000000000
          minimum: 1
          type: integer
        max_leaves:
          maximum: 1000
          minimum: 2
          type: integer
          description: By default `20`.
        min_chi_square:
          description: How clear a split must be. By default `10`.
          minimum: 0
          type: number
      required:
      - candidates
      type: object
    TrimRule:
      additionalProperties: false
      description: One of `limit`, `mean_square`, `median`, `iqr` and `percentile`.
      properties:
        limit:
          anyOf:
          - exclusiveMinimum: 0
            type: number
          - type: 'null'
          description: A fixed limit, on the scale of the weights.
        mean_square:
          anyOf:
          - exclusiveMinimum: 1
            type: number
          - type: 'null'
          description: The limit is the root of this many times the mean squared weight.
        median:
          anyOf:
          - exclusiveMinimum: 1
            type: number
          - type: 'null'
          description: The limit is this many times the median.
        iqr:
          anyOf:
          - exclusiveMinimum: 0
            type: number
          - type: 'null'
          description: The limit is the median plus this many interquartile ranges.
        percentile:
          anyOf:
          - exclusiveMaximum: 100
            exclusiveMinimum: 50
            type: number
          - type: 'null'
          description: The limit is this percentile of the untrimmed weights.
        recompute:
          anyOf:
          - type: boolean
          - type: 'null'
          description: Whether the limit is worked out anew from the trimmed weights.
            By default it is, except for a percentile.
      type: object
    TrimStep:
      additionalProperties: false
      description: |-
        Holds the respondents' weights within limits, and keeps the total of each cell.

        What is trimmed from a case with no cell goes to all the cases that are not held at a limit.
        With neither a rule nor a floor, the rule is `mean_square: 10`.
      properties:
        limit:
          anyOf:
          - exclusiveMinimum: 0
            type: number
          - type: 'null'
          description: A fixed limit, on the scale of the weights.
        mean_square:
          anyOf:
          - exclusiveMinimum: 1
            type: number
          - type: 'null'
          description: The limit is the root of this many times the mean squared weight.
        median:
          anyOf:
          - exclusiveMinimum: 1
            type: number
          - type: 'null'
          description: The limit is this many times the median.
        iqr:
          anyOf:
          - exclusiveMinimum: 0
            type: number
          - type: 'null'
          description: The limit is the median plus this many interquartile ranges.
        percentile:
          anyOf:
          - exclusiveMaximum: 100
            exclusiveMinimum: 50
            type: number
          - type: 'null'
          description: The limit is this percentile of the untrimmed weights.
        recompute:
          anyOf:
          - type: boolean
          - type: 'null'
          description: Whether the limit is worked out anew from the trimmed weights.
            By default it is, except for a percentile.
        floor:
          anyOf:
          - exclusiveMinimum: 0
            type: number
          - type: 'null'
          description: A fixed lower limit.
        within:
          anyOf:
          - items:
              minLength: 1
              type: string
            maxItems: 20
            type: array
          - type: 'null'
          description: Variables that are crossed into cells. By default the last
            post-strata.
        redistribute:
          description: Whether cases take shares by their weights, or equal amounts.
            By default `"proportional"`.
          enum:
          - proportional
          - equal
          type: string
        overflow:
          description: '`spread` passes to all cases what a cell cannot hold within
            the limits. By default `"refuse"`.'
          enum:
          - refuse
          - spread
          type: string
      type: object
    UndatedDeaths:
      additionalProperties: false
      description: |-
        Scales the weights by F_D = (T + d U) / T, for the dead who may have been alive on the status date.

        T is the eligible total that the set stands for, U the weight of deaths with no date, and d the weighted
        share of dated deaths that fell after the status date (Biemer and Liao, section 8).
      properties:
        eligible_share:
          anyOf:
          - maximum: 1
            minimum: 0
            type: number
          - type: 'null'
          description: d, in place of the estimate.
      type: object
    UnknownEligibility:
      additionalProperties: false
      description: |-
        Hands the weight of cases of unknown eligibility to those, eligible or not, whose status is known.

        Within each cell of the crossed terms the factor is sum(w) / sum(w, known). So the unknown are taken
        to be eligible as often as the known, which is AAPOR's default e.
      properties:
        terms:
          description: Variables, or crossings like sex*race.
          items:
            oneOf:
            - type: string
            - $ref: '#/components/schemas/NumericTerm'
          maxItems: 500
          type: array
        missing:
          description: What to do with a missing value. By default `"refuse"`.
          enum:
          - refuse
          - level
          type: string
        collapse:
          anyOf:
          - $ref: '#/components/schemas/Collapse'
          - type: 'null'
      type: object
    User:
      type: object
      properties:
        username:
          type: string
        admin:
          type: boolean
        active:
          type: boolean
      required:
      - active
      - admin
      - username
    UserPage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/User'
        next:
          type:
          - string
          - 'null'
          format: uri
      required:
      - next
      - results
    Variable:
      type: object
      properties:
        name:
          type: string
      required:
      - name
    VariablePage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Variable'
        next:
          type:
          - string
          - 'null'
          format: uri
      required:
      - next
      - results
    VariablePartials:
      type: object
      properties:
        variable:
          type: string
        unconditional:
          type:
          - number
          - 'null'
          format: double
        conditional:
          type:
          - number
          - 'null'
          format: double
        unconditional_unadjusted:
          type: number
          format: double
        conditional_unadjusted:
          type: number
          format: double
        categories:
          type: array
          items:
            $ref: '#/components/schemas/CategoryPartials'
      required:
      - categories
      - conditional
      - conditional_unadjusted
      - unconditional
      - unconditional_unadjusted
      - variable
    VoidRequest:
      additionalProperties: false
      properties:
        reason:
          maxLength: 2000
          minLength: 1
          type: string
      required:
      - reason
      type: object
    Webhook:
      type: object
      properties:
        id:
          type: integer
        name:
          type: string
        url:
          type: string
          description: Where its messages go.
        events:
          type: array
          items:
            enum:
            - run.succeeded
            - run.failed
            type: string
            description: |-
              * `run.succeeded` - run.succeeded
              * `run.failed` - run.failed
            x-spec-enum-id: bdd7aa714842a569
        active:
          type: boolean
        actor:
          type: string
        created_at:
          type: string
          format: date-time
      required:
      - active
      - actor
      - created_at
      - events
      - id
      - name
      - url
    WebhookPage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Webhook'
        next:
          type:
          - string
          - 'null'
          format: uri
      required:
      - next
      - results
    WebhookWithSecret:
      type: object
      properties:
        id:
          type: integer
        name:
          type: string
        url:
          type: string
          description: Where its messages go.
        events:
          type: array
          items:
            enum:
            - run.succeeded
            - run.failed
            type: string
            description: |-
              * `run.succeeded` - run.succeeded
              * `run.failed` - run.failed
            x-spec-enum-id: bdd7aa714842a569
        active:
          type: boolean
        actor:
          type: string
        created_at:
          type: string
          format: date-time
        secret:
          type:
          - string
          - 'null'
          description: Shown once. In the answer to a resend it is null.
      required:
      - active
      - actor
      - created_at
      - events
      - id
      - name
      - secret
      - url
    WeightDerivation:
      type: object
      properties:
        name:
          type: string
        weight:
          type:
          - number
          - 'null'
          format: double
        steps:
          type: array
          items:
            $ref: '#/components/schemas/WeightStep'
      required:
      - name
      - steps
      - weight
    WeightExplanation:
      type: object
      properties:
        freeze:
          type: string
        run:
          type: integer
        behind_ledger:
          type: boolean
          description: Whether the study has changed since the freeze.
        warning_count:
          type: integer
          description: The run's warnings, which a manager can read.
        case_id:
          type: string
        weight:
          type:
          - number
          - 'null'
          format: double
          description: 0 for nonrespondents, null for ineligible cases.
        sets:
          type: array
          items:
            $ref: '#/components/schemas/WeightDerivation'
          description: The set that was asked for, then those mixed into it.
      required:
      - behind_ledger
      - case_id
      - freeze
      - run
      - sets
      - warning_count
      - weight
    WeightPage:
      type: object
      properties:
        freeze:
          type: string
        run:
          type: integer
        behind_ledger:
          type: boolean
          description: Whether the study has changed since the freeze.
        warning_count:
          type: integer
          description: The run's warnings, which a manager can read.
        results:
          type: array
          items:
            $ref: '#/components/schemas/ReplicatedWeight'
        next:
          type:
          - string
          - 'null'
          format: uri
      required:
      - behind_ledger
      - freeze
      - next
      - results
      - run
      - warning_count
    WeightSet:
      additionalProperties: false
      properties:
        from:
          anyOf:
          - type: string
          - type: 'null'
          description: A set to carry on from.
        phase:
          anyOf:
          - maximum: 1
            minimum: 1
            type: integer
          - type: 'null'
          description: '1 leaves out Phase 2: its factor and its respondents.'
        publish:
          description: False for a set that is only a part of others. By default `true`.
          type: boolean
        steps:
          items:
            $ref: '#/components/schemas/RecipeStep'
          maxItems: 100
          type: array
      type: object
    WeightSetPage:
      type: object
      properties:
        freeze:
          type: string
        run:
          type: integer
        behind_ledger:
          type: boolean
          description: Whether the study has changed since the freeze.
        warning_count:
          type: integer
          description: The run's warnings, which a manager can read.
        results:
          type: array
          items:
            $ref: '#/components/schemas/WeightSetSummary'
        next:
          type:
          - string
          - 'null'
          format: uri
      required:
      - behind_ledger
      - freeze
      - next
      - results
      - run
      - warning_count
    WeightSetSummary:
      type: object
      properties:
        name:
          type: string
        n:
          type: integer
        sum:
          type: number
          format: double
        min:
          type: number
          format: double
        median:
          type: number
          format: double
        max:
          type: number
          format: double
        uwe:
          type: number
          format: double
        effective_sample_size:
          type: number
          format: double
      required:
      - effective_sample_size
      - max
      - median
      - min
      - n
      - name
      - sum
      - uwe
    WeightStep:
      type: object
      properties:
        step:
          type: string
        factor:
          type:
          - number
          - 'null'
          format: double
        weight:
          type:
          - number
          - 'null'
          format: double
          description: After the step.
        parts:
          type: array
          items:
            $ref: '#/components/schemas/MixedSet'
          description: The sets that were mixed. After `combine`, the weight is the
            sum of share times weight.
      required:
      - factor
      - parts
      - step
      - weight
    Yields:
      additionalProperties: false
      properties:
        response_rate:
          description: Of schools times that of students. By default `0.66`.
          exclusiveMinimum: 0
          maximum: 1
          type: number
        small_students:
          description: Those expected from all small SSUs. By default `1000`.
          minimum: 0
          type: integer
        rivals:
          additionalProperties:
            $ref: '#/components/schemas/SchoolAllocation'
          description: Each changes the design.
          maxProperties: 10
          propertyNames:
            minLength: 1
          type: object
        runs:
          maximum: 10000
          minimum: 2
          type: integer
          description: By default `100`.
      type: object
  securitySchemes:
    token:
      type: http
      scheme: bearer
      description: From `fieldops token NAME` or `POST tokens/`.
