from mortflow.cli import main

raise SystemExit(main())
