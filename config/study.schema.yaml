$schema: https://json-schema.org/draft/2020-12/schema
title: A mortflow study file
description: a set of keys such as name, rounds and tables
type: object
additionalProperties: false
properties:
  format_version: {description: "1, the version that this release reads", const: 1}
  name: {$ref: "#/$defs/text"}
  title: &words {description: text, type: [string, number, "null"]}
  source: *words
  notes: *words
  rounds:
    description: 'labels with their dates, as in {"2006": 2006-03-21}'
    type: object
    additionalProperties: {description: a decimal year or a date, type: [string, number]}
  tables:
    description: "kinds of table with their files, as in {children: children.csv}"
    type: object
    additionalProperties: false
    properties:
      population: &tables
        if: {type: array}
        then: {items: {$ref: "#/$defs/table"}}
        else: {$ref: "#/$defs/table"}
      deaths: *tables
      migration: *tables
      rates: *tables
      children: *tables
      births: *tables
      parents: *tables
      siblings: *tables
      sisters: *tables
      differentials: *tables
      indices: *tables
      published: *tables
      reference: *tables
  surveys: {description: a list of record files, type: array, items: {$ref: "#/$defs/survey"}}
  settings: {$ref: "#/$defs/settings"}
  regions:
    description: names of regions, each with the settings that differ there
    type: object
    additionalProperties: {$ref: "#/$defs/settings"}

$defs:
  text: {description: text, type: [string, number]}
  texts: {description: text or a list of texts, type: [string, number, array], items: {$ref: "#/$defs/text"}}
  columns: {description: "pairs of our name and yours", type: object, additionalProperties: {$ref: "#/$defs/text"}}
  table:
    description: a file name, or keys that include file
    type: [string, object]
    required: [file]
    additionalProperties: false
    properties:
      file: {description: a file name, type: string}
      sheet: {$ref: "#/$defs/text"}
      columns: {$ref: "#/$defs/columns"}
      region: {$ref: "#/$defs/text"}
      round: {$ref: "#/$defs/text"}
      sex: {enum: [male, female, both]}
      encoding: {description: "an encoding, such as cp1252", type: string}
      separator: {description: one character, type: string, pattern: "^[ -!#-~\t]$"}
      decimal: {enum: [".", ","]}
      parent: {enum: [mother, father]}
      per: {enum: [1, 100, 1000, 10000, 100000]}
      thousands: {description: true or false, type: boolean}
      day_first: {description: true or false, type: boolean}
      sexes:
        description: "your labels for the sexes, as in {male: H, female: M}"
        type: object
        additionalProperties: false
        properties: {male: {$ref: "#/$defs/text"}, female: {$ref: "#/$defs/text"}, both: {$ref: "#/$defs/text"}}
  survey:
    description: keys that include file and format
    type: object
    required: [file, format]
    additionalProperties: false
    properties:
      file: {description: a file name, type: string}
      format: {enum: [dhs, records]}
      round: {$ref: "#/$defs/text"}
      by: {$ref: "#/$defs/texts"}
      encoding: {description: "an encoding, such as cp1252", type: string}
      decimal: {enum: [".", ","]}
      columns: {$ref: "#/$defs/columns"}
      codes:
        description: the codes for each answer
        type: object
        additionalProperties: false
        properties:
          male: {$ref: "#/$defs/texts"}
          female: {$ref: "#/$defs/texts"}
          alive: {$ref: "#/$defs/texts"}
          dead: {$ref: "#/$defs/texts"}
      missing:
        description: "our column names, each with its codes for a missing answer"
        type: object
        additionalProperties: {$ref: "#/$defs/texts"}

  # A number that may also be given by sex.
  by_sex:
    propertyNames: {enum: [male, female, both]}
  mean_age:
    description: an age from 15 to 60
    $ref: "#/$defs/by_sex"
    type: [number, object, "null"]
    minimum: 15
    maximum: 60
    additionalProperties: {$ref: "#/$defs/mean_age", type: number}
  level:
    description: a level from 1 to 25
    $ref: "#/$defs/by_sex"
    type: [number, object, "null"]
    minimum: 1
    maximum: 25
    additionalProperties: {$ref: "#/$defs/level", type: number}
  growth_rate:
    description: a yearly rate from -0.1 to 0.15, as in 0.03 for 3%
    $ref: "#/$defs/by_sex"
    type: [number, object, "null"]
    minimum: -0.1
    maximum: 0.15
    additionalProperties: {$ref: "#/$defs/growth_rate", type: number}
  open_age:
    description: a multiple of 5 from 40 to 110
    $ref: "#/$defs/by_sex"
    type: [integer, object, "null"]
    minimum: 40
    maximum: 110
    multipleOf: 5
    additionalProperties: {$ref: "#/$defs/open_age", type: integer}
  e_open:
    description: years of life from 0.5 to 50
    $ref: "#/$defs/by_sex"
    type: [number, object, "null"]
    minimum: 0.5
    maximum: 50
    additionalProperties: {$ref: "#/$defs/e_open", type: number}
  tfr:
    description: births a woman, from 0.5 to 15
    $ref: "#/$defs/by_sex"
    type: [number, object, "null"]
    minimum: 0.5
    maximum: 15
    additionalProperties: {$ref: "#/$defs/tfr", type: number}
  design_effect:
    description: a number from 0.1 to 100,000
    $ref: "#/$defs/by_sex"
    type: [number, object]
    minimum: 0.1
    maximum: 100000
    additionalProperties: {$ref: "#/$defs/design_effect", type: number}
  fitted_ages:
    description: "auto, or the first and last five-year groups, as in [15, 55]"
    $ref: "#/$defs/by_sex"
    type: [string, array, object]
    pattern: "^auto$"
    minItems: 2
    maxItems: 2
    items: {description: a multiple of 5 from 5 to 95, type: integer, minimum: 5, maximum: 95, multipleOf: 5}
    additionalProperties: {$ref: "#/$defs/fitted_ages", type: [string, array]}
  mothers_ages:
    description: "a list of age groups, as in [20, 25, 30]"
    type: array
    minItems: 1
    items: {enum: [15, 20, 25, 30, 35, 40, 45]}
  family:
    enum: [north, south, east, west, latin_american, chilean, south_asian, far_eastern, general]

  settings:
    description: a set of settings
    type: [object, "null"]
    additionalProperties: false
    properties:
      family: {$ref: "#/$defs/family"}
      standard: {description: "african, general or a file name", type: [string, "null"]}
      on_error: {enum: [stop, skip]}
      child_mortality:
        <<: &section {description: a set of settings, type: object, additionalProperties: false}
        properties:
          mean_age: {$ref: "#/$defs/mean_age"}
          compare_families:
            description: all, none or a list of families
            type: [string, array, "null"]
            pattern: "^(all|none)$"
            items: {$ref: "#/$defs/family"}
      mortality_level:
        <<: *section
        properties: {ages: {$ref: "#/$defs/mothers_ages"}}
      child_trend:
        <<: *section
        properties:
          ages: {$ref: "#/$defs/mothers_ages"}
          project_to: {$ref: "#/$defs/texts"}
      age_adjustment:
        <<: *section
        properties:
          level: {$ref: "#/$defs/level"}
          growth_rate: {$ref: "#/$defs/growth_rate"}
          open_age: {$ref: "#/$defs/open_age"}
      orphanhood:
        <<: *section
        properties:
          mean_age:
            <<: *section
            description: "an age for each parent, as in {mother: 26, father: 34}"
            properties: {mother: {$ref: "#/$defs/mean_age"}, father: {$ref: "#/$defs/mean_age"}}
      death_distribution:
        <<: *section
        properties:
          deaths_are: {enum: [last_12_months, intercensal_total, intercensal_annual]}
          rates_from: {enum: [average, first, second]}
          ages: {$ref: "#/$defs/fitted_ages"}
          e_open: {$ref: "#/$defs/e_open"}
      pf_ratio:
        <<: *section
        properties: {ages: {$ref: "#/$defs/mothers_ages"}}
      sisterhood:
        <<: *section
        properties: {tfr: {$ref: "#/$defs/tfr"}}
      differentials:
        <<: *section
        properties:
          covariates:
            description: variables with their reference categories
            type: object
            additionalProperties: {$ref: "#/$defs/text"}
      life_table:
        <<: *section
        properties:
          adult_from: {enum: [timaeus, brass, siblings, null]}
          respondents: {enum: [male, female, both, null]}
          adult_ages:
            description: "a list of age groups, as in [15, 45]"
            type: array
            minItems: 1
            items: {enum: [5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55]}
          denominator:
            enum: [reported, y_transformation, carrier_farrag, karup_king_newton, arriaga, united_nations, strong]
      uncertainty:
        <<: *section
        properties:
          replicates:
            description: 0 for no intervals, or a whole number from 40 to 20,000
            type: integer
            maximum: 20000
            anyOf: [{const: 0}, {minimum: 40}]
          seed: {description: a whole number, type: integer}
          design_effect: {$ref: "#/$defs/design_effect"}
